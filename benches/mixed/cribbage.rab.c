#include "../twin.h"

static void twin(void) {
    int seed = 29, fifteens = 0, pairs = 0, runs = 0, flushes = 0, nobs = 0, best = 0, blanks = 0;
    for (long hands = get_number(); hands; hands--) {
        int card[5], value[5], ranks[14] = {0}, score = 0;
        for (int i = 0; i < 5;) {
            seed = (seed * 1597 + 51749) % 244944;
            int c = seed * 52 / 244944, j = 0;
            while (j < i && card[j] != c) j++;
            if (j < i) continue;
            ranks[c % 13]++;
            card[i] = c, value[i++] = c % 13 < 10 ? c % 13 + 1 : 10;
        }
        for (int mask = 31; mask >= 3; mask--) {
            int sum = 0;
            for (int i = 0; i < 5; i++) sum += (mask >> i & 1) * value[i];
            if (sum == 15) score += 2, fifteens += 2;
        }
        for (int r = 0, run = 0, ways = 1; r < 14; r++) {
            int n = ranks[r];
            if (n) ways *= n, run++, score += n * (n - 1), pairs += n * (n - 1);
            else {
                if (run > 2) score += run * ways, runs += run * ways;
                run = 0, ways = 1;
            }
        }
        int suited = 1, jack = card[4] / 13 * 13 + 10;
        while (suited < 5 && card[suited] / 13 == card[0] / 13) suited++;
        if (suited >= 4) score += suited, flushes += suited;
        if (card[0] == jack || card[1] == jack || card[2] == jack || card[3] == jack) score++, nobs++;
        blanks += !score;
        if (score > best) best = score;
    }
    text("fifteens "), put_number(fifteens), text("\npairs "), put_number(pairs), text("\nruns "), put_number(runs);
    text("\nflushes "), put_number(flushes), text("\nnobs "), put_number(nobs);
    text("\nbest hand "), put_number(best), text("\nblank hands "), put_number(blanks), put('\n');
}
