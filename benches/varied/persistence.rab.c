/* Adds up the multiplicative persistence of every number from n down to 1. */
#include <stdio.h>

int main(void) {
    int n, total = 0;
    if (scanf("%d", &n) != 1) return 1;
    for (; n > 0; n--) {
        int x = n;
        while (x > 9) {
            int product = 1;
            for (; x; x /= 10) product *= x % 10;
            x = product;
            total++;
        }
    }
    printf("%d\n", total);
    return 0;
}
