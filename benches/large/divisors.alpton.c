/* Finds the first number up to N with the most divisors, by trying every one. */
#include "../twin.h"

static void row(const char *label, long value) { text(label), put_number(value), put('\n'); }

static void twin(void) {
    long top = get_number(), best = 0, who = 1;
    for (long n = 1; n <= top; n++) {
        long count = 0;
        for (long d = 1; d <= n; d++) count += n % d == 0;
        if (count > best) best = count, who = n;
    }
    row("number ", who), row("divisors ", best);
}
