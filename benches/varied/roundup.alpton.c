/* Rounds n up to a multiple of n - 1, then of n - 2, and so on; n squared over the result is near pi. */
#include <stdio.h>

int main(void) {
    long n;
    if (scanf("%ld", &n) != 1) return 1;
    long x = n;
    for (long k = n - 1; k > 0; k--) x = ((x - 1) / k + 1) * k;
    printf("%ld\n%ld\n", x, n * n * 1000 / x);
    return 0;
}
