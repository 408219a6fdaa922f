/* Plays n hands of blackjack with a simple basic strategy and an endless shoe. */
#include <stdio.h>

struct hand { int sum, ace, cards; };
static long seed = 2024;

static void draw(struct hand *h) {
    seed = seed * 16807 % 2147483647;
    int card = seed % 13 + 1;
    if (card > 10) card = 10;
    if (card == 1) h->ace = 1;
    h->sum += card;
    h->cards++;
}

static int soft(const struct hand *h) { return h->ace && h->sum <= 11; }
static int score(const struct hand *h) { return soft(h) ? h->sum + 10 : h->sum; }

static int hits(const struct hand *h, int up) {
    int s = score(h);
    if (soft(h)) return s < 18 || (s == 18 && up > 8);
    return s < 12 || (s <= 16 && up > 6);
}

int main(void) {
    long n, bank = 0, peak = 0, slump = 0;
    long wins = 0, losses = 0, pushes = 0, naturals = 0, doubles = 0, busts = 0;
    if (scanf("%ld", &n) != 1) return 1;
    while (n-- > 0) {
        struct hand player = {0}, dealer = {0};
        int bet = 10;
        draw(&dealer);
        int up = score(&dealer);
        draw(&player);
        draw(&player);
        int s = score(&player);
        if (s == 21) {
            naturals++;
            wins++;
            bank += 15;
        } else {
            if (!soft(&player) && (s == 11 || (s == 10 && up <= 9))) {
                bet = 20;
                doubles++;
                draw(&player);
            } else {
                while (hits(&player, up)) draw(&player);
            }
            s = score(&player);
            if (s > 21) {
                busts++;
                losses++;
                bank -= bet;
            } else {
                while (score(&dealer) < 17) draw(&dealer);
                int house = score(&dealer);
                if (house > 21 || s > house) {
                    wins++;
                    bank += bet;
                } else if (s < house) {
                    losses++;
                    bank -= bet;
                } else {
                    pushes++;
                }
            }
        }
        if (bank > peak) peak = bank;
        if (peak - bank > slump) slump = peak - bank;
    }
    printf("won %ld, lost %ld, pushed %ld\n", wins, losses, pushes);
    printf("naturals %ld, doubles %ld, busts %ld\n", naturals, doubles, busts);
    printf("bank %ld, worst slump %ld\n", bank, slump);
    return 0;
}
