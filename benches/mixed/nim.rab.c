/* Nim with three heaps: an expert who sometimes blunders plays a novice. */
#include "../twin.h"

static int seed = 9;
static int roll(void) { return seed = (seed * 75 + 74) % 65537; }

static void twin(void) {
    int games = get_number(), wins[2] = {0}, moves = 0, longest = 0, blunders = 0, t;
    for (int game = 1; game <= games; game++) {
        int expert = game % 2, length = 0;
        int a = roll() % 31 + 1, b = roll() % 31 + 1, c = roll() % 31 + 1;
        for (;; expert = !expert) {
            length++;
            int slip = roll() % 8 == 0;
            if (expert && slip) blunders++;
            if (expert && !slip && (a ^ b ^ c)) {
                while ((b ^ c) > a) t = a, a = b, b = c, c = t;
                a = b ^ c;
            } else {
                for (int turns = roll() % 3; turns > 0 || !a; turns--) t = a, a = b, b = c, c = t;
                a = seed / 3 % a;
            }
            if (a + b + c == 0) break;
        }
        moves += length;
        if (length > longest) longest = length;
        wins[expert]++;
    }
    text("Expert "), put_number(wins[1]), text("\nNovice "), put_number(wins[0]);
    text("\nMoves "), put_number(moves), text("\nLongest game "), put_number(longest);
    text("\nBlunders "), put_number(blunders), put('\n');
}
