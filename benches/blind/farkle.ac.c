#include "../twin.h"

static long seed = 6006, farkles, straights, three_pairs, hot_dice;

static int play_turn(int bank_at) {
    for (int pot = 0, dice = 6;;) {
        int count[7] = {0}, score = 0, used = 0, singles = 0, pairs = 0;
        for (int i = 0; i < dice; i++) count[(seed = seed * 48271 % 2147483647) % 6 + 1]++;
        for (int face = 1; face <= 6; face++) {
            int n = count[face];
            singles += n == 1, pairs += n == 2;
            if (n > 2) score += (face == 1 ? 1000 : face * 100) << (n - 3), used += n;
            else if (face == 1) score += 100 * n, used += n;
            else if (face == 5) score += 50 * n, used += n;
        }
        if (singles == 6) straights++, score = 1500, used = 6;
        if (pairs == 3) three_pairs++, score = 750, used = 6;
        if (!score) return farkles++, 0;
        pot += score, dice -= used;
        if (!dice) hot_dice++, dice = 6;
        else if (pot >= bank_at) return pot;
    }
}

static void twin(void) {
    long games = get_number(), wins[2] = {0}, turns = 0, best = 0;
    for (long game = 0; game < games; game++) {
        int total[2] = {0};
        for (int player = game % 2;; player = !player) {
            int pot = play_turn(player ? 600 : 300);
            turns++;
            if (pot > best) best = pot;
            if ((total[player] += pot) >= 10000) {
                wins[player]++;
                break;
            }
        }
    }
    text("Ann won "), put_number(wins[0]), text(" and Bob "), put_number(wins[1]);
    text("\nTurns: "), put_number(turns), text("\nFarkles: "), put_number(farkles);
    text("\nStraights: "), put_number(straights), text("\nThree pairs: "), put_number(three_pairs);
    text("\nHot dice: "), put_number(hot_dice), text("\nBest turn: "), put_number(best), put('\n');
}
