#include "../twin.h"

enum { LIMIT = 128 };

static uint32_t seed = 1913;

static int roll(int sides) {
    seed = seed * 69069 + 1;
    return ((int32_t)seed / 65536 + 32768) % sides;
}

static int red(int pocket) { return pocket && ((pocket - 1) % 18 / 10 + pocket) % 2; }

static void twin(void) {
    int wins = 0, zeros = 0, balance = 0;
    for (long evenings = get_number(); evenings > 0; evenings--) {
        int purse = 300, stake = 1, spins = 0;
        while (purse < 400 && purse >= stake) {
            int pocket = roll(37);
            spins++;
            if (pocket == 0) zeros++;
            if (red(pocket)) {
                purse += stake;
                stake = 1;
            } else {
                purse -= stake;
                if (stake < LIMIT) stake *= 2;
            }
        }
        wins += purse >= 400;
        balance += purse - 300;
        text(purse >= 400 ? "Champagne" : "Cleaned out");
        text(" after "), put_number(spins), text(" spins, with "), put_number(purse), put('\n');
    }
    text("Good evenings: "), put_number(wins), text("\nZeros: "), put_number(zeros);
    text("\nBalance: "), put_number(balance), put('\n');
}
