#include "../twin.h"

enum { SEATS = 108, FRONT = 12 };
static long seed = 747;

static int percent(void) {
    seed = seed * 16807 % 2147483647;
    return seed % 100;
}

static void twin(void) {
    long flights = get_number();
    double best = 0;
    int best_sold = 0;
    for (int sold = 116; sold < 146; sold += 2) {
        long takings = 0, bumped = 0, upgraded = 0, empty = 0, storms = 0, worst = 0;
        for (long flight = 0; flight < flights; flight++) {
            int missing = 0, front = 0, back = 0;
            if (percent() <= 5) missing = 10, storms++;
            for (int ticket = 0; ticket < sold; ticket++) {
                int kind = percent(), roll = percent() - missing;
                if (kind >= 35) takings += 89, back += roll >= 5;
                else if (kind >= 8) {
                    if (roll < 14) takings += 30;
                    else takings += 170, back++;
                } else if (roll >= 20) {
                    if (front < FRONT) takings += 420, front++;
                    else takings += 120, back++;
                }
            }
            while (back > SEATS && front < FRONT) front++, back--, upgraded++;
            if (back > SEATS) {
                int over = back - SEATS;
                bumped += over;
                if (over > worst) worst = over;
                takings -= over * 400 + (over >= 5 ? 1500 : 0);
            } else empty += SEATS + FRONT - back - front;
        }
        double mean = (double)takings / flights;
        text("Sell "), put_number(sold), text(": takings "), put_float(mean);
        text(", empty "), put_float((double)empty / flights), text(", upgraded "), put_number(upgraded);
        text(", bumped "), put_number(bumped), text(" (worst "), put_number(worst);
        text("), storms "), put_number(storms), put('\n');
        if (mean >= best) best = mean, best_sold = sold;
    }
    text("Best: sell "), put_number(best_sold), put('\n');
}
