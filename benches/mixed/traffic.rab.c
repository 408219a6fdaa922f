/* Nagel-Schreckenberg traffic on a ring road. */
#include "../twin.h"

static struct car { int top, speed, gap, seed, distance, stood; } cars[160];

static void twin(void) {
    int n = get_number(), steps = get_number();
    for (int i = 0; i < n; i++) {
        int k = n - i;
        cars[i] = (struct car){.top = k % 3 + 4, .gap = k % 11, .seed = k * 397};
    }
    while (steps--) {
        for (int i = 0; i < n; i++) {
            struct car *c = &cars[i];
            if (c->speed < c->top) c->speed++;
            if (c->speed > c->gap) c->speed = c->gap;
            c->seed = (c->seed * 75 + 74) % 65537;
            if (c->seed % 5 == 0 && c->speed) c->speed--;
        }
        for (int i = 0; i < n; i++) {
            struct car *c = &cars[i];
            if (c->speed) c->distance += c->speed;
            else c->stood++;
            c->gap += cars[i + 1 < n ? i + 1 : 0].speed - c->speed;
        }
    }
    for (int i = 0; i < n; i++)
        text("drove "), put_number(cars[i].distance), text(", stood "), put_number(cars[i].stood), put('\n');
}
