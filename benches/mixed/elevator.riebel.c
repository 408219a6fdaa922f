/* A lift serves six floors that call it at their own intervals, and prints where it stops. */
#include "../twin.h"

static void twin(void) {
    long ticks = 0;
    int period[6], timer[6] = {0}, call[6] = {0}, floor = 0, down = 0, doors = 0, stops = 0;
    for (int i = 0; i < 8; i++) ticks = ticks * 10 + get() - '0';
    for (int i = 0; i < 6; i++) period[i] = get() - (20 + i);
    while (ticks--) {
        for (int i = 0; i < 6; i++)
            if (++timer[i] == period[i]) timer[i] = 0, call[i] = 1;
        if (doors) doors--;
        else if (call[floor]) {
            call[floor] = 0, doors = 3;
            put('0' + floor);
            if (++stops == 60) stops = 0, put('\n');
        } else {
            int above = 0, below = 0;
            for (int i = floor + 1; i < 6; i++) above |= call[i];
            for (int i = 0; i < floor; i++) below |= call[i];
            if (above && !(down && below)) floor++, down = 0;
            else if (below) floor--, down = 1;
        }
    }
    put('\n');
}
