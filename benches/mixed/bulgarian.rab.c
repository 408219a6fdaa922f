#include "../twin.h"

enum { CARDS = 45 };

static uint32_t seed = 1983;

static int roll(int sides) {
    seed = seed * 69069 + 1;
    return ((int32_t)seed / 65536 + 32768) % sides;
}

static int solved(const int *sizes) {
    int n = 1;
    while (sizes[n]) n++;
    return n == 10;
}

static void twin(void) {
    int longest = 0;
    for (long games = get_number(); games > 0; games--) {
        int sizes[CARDS + 1] = {0}, piles = 0, moves = 0;
        for (int left = CARDS; left; piles++) {
            int size = roll(left) + 1;
            left -= size;
            sizes[size]++;
            put_number(size), put(' ');
        }
        for (; !solved(sizes); moves++) {
            int taken = piles;
            piles += 1 - sizes[1];
            for (int n = 1; n < CARDS; n++) sizes[n] = sizes[n + 1];
            sizes[CARDS] = 0;
            sizes[taken]++;
        }
        text("takes "), put_number(moves), put('\n');
        if (moves > longest) longest = moves;
    }
    text("Longest game: "), put_number(longest), put('\n');
}
