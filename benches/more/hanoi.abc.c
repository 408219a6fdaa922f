#include "../twin.h"

static void hanoi(int discs, int from, int to) {
    if (!discs) return;
    hanoi(discs - 1, from, 6 - from - to);
    put('@' + from), put('@' + to), put('\n');
    hanoi(discs - 1, 6 - from - to, to);
}

static void twin(void) {
    hanoi(get_number(), 1, 3);
}
