/* Prints the n-th Catalan number in full. */
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>

#define BASE 1000000000

int main(void) {
    int n, len = 1;
    if (scanf("%d", &n) != 1) return 1;
    uint32_t *limb = calloc(n / 10 + 4, sizeof *limb);
    limb[0] = 1;
    for (int k = 0; k < n; k++) {
        uint64_t carry = 0, rest = 0;
        for (int i = 0; i < len; i++) {
            carry += (uint64_t)limb[i] * (4 * k + 2);
            limb[i] = carry % BASE;
            carry /= BASE;
        }
        if (carry) limb[len++] = carry;
        for (int i = len - 1; i >= 0; i--) {
            rest = rest * BASE + limb[i];
            limb[i] = rest / (k + 2);
            rest %= k + 2;
        }
        while (limb[len - 1] == 0) len--;
    }
    printf("%u", limb[len - 1]);
    for (int i = len - 2; i >= 0; i--) printf("%09u", limb[i]);
    putchar('\n');
    free(limb);
    return 0;
}
