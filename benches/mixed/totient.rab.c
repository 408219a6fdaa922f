/* Prints each n up to N whose totient equals that of n + 1. */
#include "../twin.h"

static void twin(void) {
    int last = get_number(), before = 1;
    for (int n = 2; n <= last + 1; n++) {
        int rest = n, phi = n;
        for (int p = 2; p * p <= rest; p++) {
            if (rest % p) continue;
            phi -= phi / p;
            do rest /= p; while (rest % p == 0);
        }
        if (rest > 1) phi -= phi / rest;
        if (phi == before) put_number(n - 1), put(' '), put_number(phi), put('\n');
        before = phi;
    }
}
