/* Voles boom and crash with crowding, four seasons a year. Prints the voles and the owls they feed.
   Input: years, growth in percent, voles at the start. */
#include "../twin.h"

static void twin(void) {
    long years = get_number(), growth = get_number(), voles = get_number();
    while (years--) {
        for (int season = 0; season < 4; season++) {
            long thousands = voles / 1000, density = thousands * thousands / 1000;
            long crowd = density * density / 1000 + 100;
            voles = voles * growth / crowd + 3 + 2 * season;
        }
        put_number(voles), put(' '), put_number(voles / 10000 + 2), put('\n');
    }
}
