#include "../twin.h"
#include <stdlib.h>

enum { BASE = 1000000000 };

static void twin(void) {
    long n = get_number(), k = get_number(), size = 1;
    uint32_t *limb = calloc(n / 29 + 4, sizeof *limb);
    limb[0] = 1;
    for (long drawn = 1; drawn <= k; drawn++, n--) {
        uint64_t carry = 0;
        for (long i = 0; i < size; i++) carry += (uint64_t)limb[i] * n, limb[i] = carry % BASE, carry /= BASE;
        if (carry) limb[size++] = carry;
        carry = 0;
        for (long i = size; i--;) carry = carry * BASE + limb[i], limb[i] = carry / drawn, carry %= drawn;
        while (size > 1 && !limb[size - 1]) size--;
    }
    put_number(limb[--size]);
    while (size--)
        for (int unit = BASE / 10; unit; unit /= 10) put('0' + limb[size] / unit % 10);
    put('\n');
}
