#include "../twin.h"

static long seed = 7711;
static int die(void) { return (seed = seed * 16807 % 2147483647) % 6 + 1; }
static void show(const char *name, long n) { text(name), put_number(n), put('\n'); }

static void twin(void) {
    long evenings = get_number(), rolls = 0, naturals = 0, crapped = 0, made = 0, outs = 0;
    long broke = 0, doubled = 0, tired = 0, takings = 0;
    int best = 0, longest = 0;
    while (evenings--) {
        int purse = 300, point = 0, odds = 0, six = 0, eight = 0, hard = 0, thrown = 0, hand = 0, last = 0;
        for (;;) {
            int field = 0;
            if (!point) {
                if (purse < 10) { broke++; break; }
                if (purse >= 600) { doubled++; break; }
                if (thrown > 200) { tired++; break; }
                purse -= 10;
            } else {
                if (!odds && purse >= 20) purse -= odds = 20;
                if (!six && point != 6 && purse >= 100) purse -= six = 12;
                if (!eight && point != 8 && purse >= 100) purse -= eight = 12;
                if (!hard && purse >= 350) purse -= hard = 2;
                if (last == 5 && purse >= 5) purse -= field = 5;
            }
            int a = die(), b = die(), sum = last = a + b;
            rolls++, thrown++, hand++;
            if (field) {
                if (sum == 2 || sum == 12) purse += 3 * field;
                else if (sum < 5 || sum > 8) purse += 2 * field;
            }
            if (!point) {
                if (sum == 7 || sum == 11) naturals++, purse += 20;
                else if (sum < 4 || sum == 12) crapped++;
                else point = sum;
                continue;
            }
            if (sum == 7) {
                outs++;
                if (hand > longest) longest = hand;
                hand = 0;
            } else {
                if (sum == 6 && six) purse += 14;
                if (sum == 8) {
                    if (eight) purse += 14;
                    if (a == b) purse += hard * 10;
                    hard = 0;
                }
                if (sum != point) continue;
                made++;
                purse += 20 + odds + six + eight + hard;
                purse += point == 4 || point == 10 ? odds * 2 : point == 5 || point == 9 ? odds * 3 / 2 : odds * 6 / 5;
            }
            point = odds = six = eight = hard = 0;
        }
        if (purse > best) best = purse;
        takings += 300 - purse;
    }
    show("rolls ", rolls), show("naturals ", naturals), show("craps ", crapped), show("points made ", made);
    show("sevens out ", outs), show("longest hand ", longest), show("went broke ", broke);
    show("doubled up ", doubled), show("went home ", tired), show("best purse ", best);
    show("the house won ", takings);
}
