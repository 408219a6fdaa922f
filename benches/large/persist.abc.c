/* Multiplicative persistence of 1..n: each new record, then the sum. */
#include "../twin.h"

static void twin(void) {
    int n = get_number(), total = 0, best = -1;
    for (int i = 1; i <= n; i++) {
        int steps = 0;
        for (int m = i; m >= 10; steps++) {
            int product = 1;
            for (; m; m /= 10) product *= m % 10;
            m = product;
        }
        total += steps;
        if (steps > best) best = steps, put_number(steps), put(' '), put_number(i), put('\n');
    }
    put_number(total), put('\n');
}
