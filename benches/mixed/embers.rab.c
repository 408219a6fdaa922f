#include "../twin.h"

static void twin(void) {
    int steps = get_number(), rod[62] = {0};
    for (int now = 0; now < steps;) {
        rod[0] = (9000 - now % 7000) * 10;
        for (int i = 1; i <= 60; i++) rod[i] = (rod[i - 1] + rod[i + 1]) / 2;
        if (++now % 2500) continue;
        for (int i = 1; i <= 61; i++) put_number(rod[i] / 100), put(' ');
        put('\n');
    }
    text("Out\n");
}
