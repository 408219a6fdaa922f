#include "../twin.h"

static int seed = 1895;

static int percent(void) {
    seed = seed * 1999 % 1000003;
    return seed % 100;
}

static void twin(void) {
    int wins[2] = {0, 0}, aces = 0, faults = 0, blocks = 0, deciders = 0, longest = 0;
    for (long matches = get_number(); matches > 0; matches--) {
        int sets[2] = {0, 0}, side;
        do {
            int score[2] = {0, 0}, played = sets[0] + sets[1], target = 25;
            if (played == 4) target = 15, deciders++;
            side = played % 2;
            do {
                int roll = percent();
                if (roll < 6) aces++;
                else if (roll < 18) faults++, side = !side;
                else
                    for (side = !side; (roll = percent()) + side > 45;) {
                        side = !side;
                        if (roll > 81) {
                            blocks += roll > 90;
                            break;
                        }
                    }
                score[side]++;
            } while (score[side] < target || score[side] - score[!side] < 2);
            put_number(score[0]), put('-'), put_number(score[1]), put(' ');
            if (score[0] + score[1] > longest) longest = score[0] + score[1];
        } while (++sets[side] < 3);
        wins[side]++;
        text(side ? "away\n" : "home\n");
    }
    text("Home "), put_number(wins[0]), text(", away "), put_number(wins[1]);
    text("\nFifth sets "), put_number(deciders), text("\nAces "), put_number(aces);
    text("\nFaults "), put_number(faults), text("\nBlocks "), put_number(blocks);
    text("\nLongest set "), put_number(longest), put('\n');
}
