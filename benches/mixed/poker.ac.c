/* Deals five-card poker hands and counts each kind. */
#include "../twin.h"

enum { NOTHING, PAIR, TWO, THREE, STRAIGHT, FLUSH, HOUSE, FOUR, BEST, KINDS };

static void twin(void) {
    static const char *const name[] = {"High card       ", "Pair            ", "Two pair        ",
        "Three of a kind ", "Straight        ", "Flush           ", "Full house      ",
        "Four of a kind  ", "Straight flush  "};
    static const int prize[] = {0, 1, 5, 8, 15, 25, 40, 150, 1000};
    long hands = get_number(), seed = 2024, count[KINDS] = {0}, purse = 0;
    for (long hand = 1; hand <= hands; hand++) {
        int cards[5], matches = 0, suited = 0, low = 13, high = -1, under = -1;
        for (int held = 0; held < 5;) {
            seed = seed * 16807 % 2147483647;
            int card = seed % 52, rank = card / 4, seen = 0;
            for (int i = 0; i < held; i++) seen |= cards[i] == card;
            if (seen) continue;
            for (int i = 0; i < held; i++) matches += cards[i] / 4 == rank;
            cards[held++] = card;
            suited += card % 4 == cards[0] % 4;
            if (rank < low) low = rank;
            if (rank > high) high = rank;
            if (rank != 12 && rank > under) under = rank;
        }
        int kind;
        switch (matches) {
        case 1: kind = PAIR; break;
        case 2: kind = TWO; break;
        case 3: kind = THREE; break;
        case 4: kind = HOUSE; break;
        case 6: kind = FOUR; break;
        default:
            if (high - low == 4 || under == 3) kind = suited == 5 ? BEST : STRAIGHT;
            else kind = suited == 5 ? FLUSH : NOTHING;
        }
        count[kind]++;
        purse += prize[kind] - 1;
        if (kind == BEST) text("Straight flush in hand "), put_number(hand), put('\n');
    }
    for (int k = 0; k < KINDS; k++) text(name[k]), put_number(count[k]), put('\n');
    text("Purse           "), put_number(purse), put('\n');
}
