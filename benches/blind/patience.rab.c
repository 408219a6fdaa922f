#include "../twin.h"

static void twin(void) {
    int games = get_number(), a = 1, b = 52, deck[52], chart[53] = {0}, total = 0;
    for (int i = 0; i < 52; i++) deck[i] = i % 13;
    for (int game = 0; game < games; game++) {
        for (int i = 51; i; i--) {
            a = a * 171 % 30269, b = b * 172 % 30307;
            int j = (a + b) % (i + 1), card = deck[i];
            deck[i] = deck[j], deck[j] = card;
        }
        int taken[13] = {0}, turned = 0;
        for (int pile = 12; taken[pile] < 4; turned++) pile = deck[4 * pile + taken[pile]++];
        total += turned, chart[turned]++;
    }
    for (int i = 4; i <= 52; i++) {
        put_number(i), put('\t'), put_number(chart[i]), put('\t');
        for (int k = chart[i] * 500 / games; k; k--) put('*');
        put('\n');
    }
    text("Came out: "), put_number(chart[52]), text("\nCards turned: "), put_number(total), put('\n');
}
