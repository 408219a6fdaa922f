#include "../twin.h"

static void twin(void) {
    long longest = 0, total = 0, count = 0;
    for (long n; (n = get_number()); count++) {
        long whole = root(n), period = 0;
        if (whole * whole != n)
            for (long m = 0, d = 1, a = whole; a != 2 * whole; period++) {
                m = a * d - m;
                d = (n - m * m) / d;
                a = (whole + m) / d;
            }
        text("sqrt("), put_number(n), text(") has period "), put_number(period), put('\n');
        total += period;
        if (period > longest) longest = period;
    }
    text("longest "), put_number(longest), text(", mean "), put_float((double)total / count), put('\n');
}
