/* Ohm's law: for each resistance from 1 ohm up, the current in microamps and the power in microwatts. Input: rows, millivolts. */
#include "../twin.h"
static void twin(void) {
    long rows, millivolts;
    if (scanf("%ld %ld", &rows, &millivolts) != 2) return;
    for (long ohms = 1; ohms <= rows; ohms++) {
        put_number(ohms), put('\t');
        put_number(millivolts * 1000 / ohms), put('\t');
        put_number(millivolts * millivolts / ohms), put('\n');
    }
}
