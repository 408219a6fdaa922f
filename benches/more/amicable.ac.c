#include "../twin.h"

static int aliquot(int x) {
    int sum = 1;
    for (int d = 2; d * d <= x; d++)
        if (x % d == 0) sum += d * d == x ? d : d + x / d;
    return sum;
}

static void twin(void) {
    int n = 2, stop = 0;
    for (int c; (c = get()) >= 0;)
        if (c == '\n')
            for (stop += 10000; n < stop; n++) {
                int partner = aliquot(n);
                if (partner >= n && aliquot(partner) == n) put_number(n), text(" and "), put_number(partner), put('\n');
            }
}
