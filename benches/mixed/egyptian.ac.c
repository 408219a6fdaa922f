#include "../twin.h"

static void twin(void) {
    long last = get_number();
    for (long n = 3; n <= last; n++) {
        long ways = 0, best_a = 0, best_b = 0, best_c = INT64_MAX;
        for (long a = n / 4 + 1; 4 * a < 3 * n; a++) {
            long p = 4 * a - n, q = a * n;
            for (long b = (q / p > a ? q / p : a) + 1, top; (top = b * p - q) < q; b++) {
                if (b * q % top) continue;
                long c = b * q / top;
                ways++;
                if (c < best_c) best_a = a, best_b = b, best_c = c;
            }
        }
        text("4/"), put_number(n), text(" = 1/"), put_number(best_a), text(" + 1/"), put_number(best_b);
        text(" + 1/"), put_number(best_c), text(" (1 of "), put_number(ways), text(")\n");
    }
}
