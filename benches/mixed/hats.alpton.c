#include "../twin.h"

#define BASE 1000000000

static uint32_t limbs[20000] = {1};
static int used = 1;

/* The number becomes itself times n, plus 1 or -1. */
static void step(long n, long carry) {
    for (int i = 0; i < used; i++) {
        long value = limbs[i] * n + carry;
        if (value < 0) limbs[i] = BASE - 1, carry = -1;
        else limbs[i] = value % BASE, carry = value / BASE;
    }
    if (carry) limbs[used++] = carry;
}

static void twin(void) {
    long rows = 2 * get_number();
    for (long n = 1; n <= rows; n++) {
        step(n, n % 2 ? -1 : 1);
        put_number(n), put(' '), put_number(limbs[used - 1]);
        for (int i = used - 2; i >= 0; i--) {
            char digits[9];
            uint32_t limb = limbs[i];
            for (int k = 8; k >= 0; k--) digits[k] = '0' + limb % 10, limb /= 10;
            for (int k = 0; k < 9; k++) put(digits[k]);
        }
        put('\n');
    }
}
