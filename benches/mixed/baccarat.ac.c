#include "../twin.h"

static long seed = 1949;

static int draw(void) {
    seed = seed * 48271 % 2147483647;
    int card = seed % 13 + 1;
    return card < 10 ? card : 0;
}

static int banker_draws(int banker, int third) {
    switch (banker) {
    case 3: return third != 8;
    case 4: return third >= 2 && third <= 7;
    case 5: return third >= 4 && third <= 7;
    case 6: return third >= 6 && third <= 7;
    default: return banker < 3;
    }
}

static void line(const char *name, long n) { text(name), put_number(n), put('\n'); }

static void twin(void) {
    long coups = get_number(), wins[2] = {0, 0}, ties = 0, naturals = 0, flat = 0, tie_bet = 0, doubler = 0, busts = 0;
    int stake = 20, streak = 0, longest = 0, previous = -1;
    for (long played = 1; played <= coups; played++) {
        int player = draw(), banker = draw();
        player = (player + draw()) % 10;
        banker = (banker + draw()) % 10;
        if (player > 7 || banker > 7) naturals++;
        else if (player < 6) {
            int third = draw();
            player = (player + third) % 10;
            if (banker_draws(banker, third)) banker = (banker + draw()) % 10;
        } else if (banker < 6) banker = (banker + draw()) % 10;
        if (player == banker) {
            ties++, tie_bet += 160;
            continue;
        }
        tie_bet -= 20;
        int winner = banker > player;
        wins[winner]++;
        if (winner) {
            flat += 19, doubler -= stake, stake *= 2;
            if (stake >= 5000) busts++, stake = 20;
        } else flat -= 20, doubler += stake, stake = 20;
        streak = winner == previous ? streak + 1 : 1;
        previous = winner;
        if (streak > longest) {
            longest = streak;
            text("Coup "), put_number(played), text(": "), put_number(streak);
            text(" in a row for the "), text(winner ? "banker\n" : "player\n");
        }
    }
    line("Player ", wins[0]), line("Banker ", wins[1]), line("Ties ", ties), line("Naturals ", naturals);
    line("Flat on banker ", flat), line("Flat on tie ", tie_bet);
    text("Doubling on player "), put_number(doubler), text(", at the limit "), put_number(busts), text(" times\n");
}
