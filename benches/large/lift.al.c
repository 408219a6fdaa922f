/* Runs a lift for N ticks, bringing people down from five floors. */
#include "../twin.h"

static void row(const char *label, long value) { text(label), put_number(value), put('\n'); }

static const int period[6] = {0, 17, 23, 13, 29, 19};
static int timer[6], waiting[6];

static int wanted_above(int floor) {
    for (int i = floor + 1; i <= 5; i++)
        if (waiting[i]) return 1;
    return 0;
}

static void twin(void) {
    long carried = 0, stairs = 0, stops = 0, full = 0;
    int floor = 0, up = 1, door = 0, load = 0;
    for (long n = get_number(); n; n--) {
        for (int i = 1; i <= 5; i++)
            if (++timer[i] == period[i]) {
                timer[i] = 0;
                if (waiting[i] == 4) stairs++;
                else waiting[i]++;
            }
        if (door) {
            door--;
        } else if (up) {
            up = wanted_above(++floor);
        } else if (floor == 0) {
            if (load) stops++, door = 3;
            if (load == 6) full++;
            carried += load, load = 0;
            up = wanted_above(0);
        } else {
            if (waiting[floor] && load < 6) {
                int enter = waiting[floor] < 6 - load ? waiting[floor] : 6 - load;
                waiting[floor] -= enter, load += enter;
                stops++, door = 2;
            }
            floor--;
        }
    }
    row("carried ", carried), row("took the stairs ", stairs), row("stops ", stops), row("full trips ", full);
}
