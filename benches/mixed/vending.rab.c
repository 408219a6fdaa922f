/* A vending machine under random button presses. */
#include "../twin.h"

static void twin(void) {
    static const int worth[3] = {5, 10, 25}, price[3] = {35, 60, 85};
    int presses = get_number(), seed = get_number(), coins[3], stock[3];
    int credit = 0, takings = 0, sales = 0, empty = 0, too_little = 0, paid = 0, owed = 0;
    for (int clock = 0; presses > 0; presses--, clock--) {
        if (!clock) {
            stock[0] = 12, stock[1] = 10, stock[2] = 8;
            coins[0] = coins[1] = 4, coins[2] = 2;
            clock = 307;
        }
        seed = (seed * 75 + 74) % 65537;
        int r = seed % 20;
        if (r <= 13) {
            int k = r <= 2 ? 0 : r <= 6 ? 1 : 2;
            coins[k]++, credit += worth[k];
            continue;
        }
        if (r <= 18) {
            int k = r <= 15 ? 0 : r == 16 ? 1 : 2;
            if (!stock[k]) empty++;
            else if (credit < price[k]) {
                too_little++;
                continue;
            } else credit -= price[k], stock[k]--, takings += price[k], sales++;
        }
        for (int k = 2; k >= 0; k--)
            while (credit >= worth[k] && coins[k]) coins[k]--, credit -= worth[k], paid++;
        if (credit) owed++;
    }
    text("sales "), put_number(sales), text("\ncents "), put_number(takings), text("\nsold out "), put_number(empty);
    text("\ntoo little credit "), put_number(too_little), text("\ncoins returned "), put_number(paid);
    text("\nno change "), put_number(owed), put('\n');
}
