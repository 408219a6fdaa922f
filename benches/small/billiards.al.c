/* A ball leaves a corner of a table at 45 degrees: names each cushion it hits until it drops in a corner. */
#include "../twin.h"
static void twin(void) {
    int width, height;
    if (scanf("%d %d", &width, &height) != 2) return;
    int x = width, y = height, side = 'R', end = 'T';
    for (;;) {
        x--, y--;
        if (x == 0) {
            if (y == 0) break;
            put(side), side = 'L' + 'R' - side, x = width;
        } else if (y == 0) put(end), end = 'T' + 'B' - end, y = height;
    }
    put(' '), put(end), put(side), put('\n');
}
