#include "../twin.h"

static void spell(int call) {
    for (int bit = 4; bit; bit /= 2) put(call & bit ? 'H' : 'T');
}

static void twin(void) {
    int games = get_number(), total = 0, longest = 0, reply = 0;
    uint32_t seed = 1969;
    for (int first = 0; first < 8; first++) {
        int best = 0;
        spell(first), put(':');
        for (int second = 0; second < 8; second++) {
            if (first == second) {
                text(" --");
                continue;
            }
            int wins = 0;
            for (int game = 0; game < games; game++) {
                int window = 0, tosses = 0;
                do {
                    seed = seed * 69069 + 1;
                    window = (window * 2 + (seed >> 31)) & 7;
                } while (++tosses < 3 || (window != first && window != second));
                wins += window == second, total += tosses;
                if (tosses > longest) longest = tosses;
            }
            put(' '), put_number(wins * 100 / games);
            if (wins > best) best = wins, reply = second;
        }
        text("  reply "), spell(reply), put('\n');
    }
    text("Tosses: "), put_number(total), text("\nLongest game: "), put_number(longest), put('\n');
}
