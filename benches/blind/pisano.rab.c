#include "../twin.h"

static void twin(void) {
    int limit = get_number(), record = 0, census[5] = {0}, fixed = 0, total = 0;
    for (int m = 2; m <= limit; m++) {
        int a = 0, b = 1, period = 0, zeros = 0;
        do {
            int next = (a + b) % m;
            a = b, b = next, period++;
            zeros += a == 0;
        } while (a != 0 || b != 1);
        census[zeros]++, total += period, fixed += period == m;
        if (period > record) record = period, text("pi("), put_number(m), text(") = "), put_number(period), put('\n');
    }
    text("One zero: "), put_number(census[1]), text("\nTwo zeros: "), put_number(census[2]);
    text("\nFour zeros: "), put_number(census[4]), text("\nFixed points: "), put_number(fixed);
    text("\nSum of periods: "), put_number(total), put('\n');
}
