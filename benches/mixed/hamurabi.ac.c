/* Plays ten-year reigns of Hamurabi with a fixed policy, and counts the verdicts. */
#include "../twin.h"

static long seed;

static long roll(long n) {
    seed = seed * 16807 % 2147483647;
    return seed % n;
}

static long min(long a, long b) { return a < b ? a : b; }

static void twin(void) {
    long reigns = get_number();
    long impeached = 0, great = 0, fair = 0, poor = 0, plagues = 0, eaten = 0, dead = 0, best = 0;
    seed = get_number();
    while (reigns--) {
        long people = 100, grain = 2800, acres = 1000, lost = 0;
        int year;
        for (year = 0; year < 10; year++) {
            long price = roll(10) + 17, food = people * 20, spare = grain - food - 500;
            if (spare < 0) {
                long sold = min(-spare / price + 1, 100);
                if (sold <= acres) acres -= sold, grain += sold * price;
            } else if (price <= 21) {
                long bought = spare / price;
                acres += bought, grain -= bought * price;
            }
            food = min(food, grain);
            grain -= food;
            long starved = people - food / 20, sown = min(min(people * 10, acres), grain * 2);
            grain += sown * (roll(5) + 1) - sown / 2;
            long rats = roll(10);
            if (rats <= 3) {
                long meal = grain / (rats + 4);
                grain -= meal, eaten += meal;
            }
            dead += starved, lost += starved;
            if (starved * 100 > people * 45) break;
            people -= starved;
            if (!starved) people += (acres * 20 + grain) / (people * 100) + 1;
            if (roll(100) < 15) plagues++, people = (people + 1) / 2;
        }
        if (year < 10) {
            impeached++;
            continue;
        }
        long each = acres / people;
        if (acres > best) best = acres;
        if (each < 9 || lost > 30) poor++;
        else if (each < 12 || lost > 0) fair++;
        else great++;
    }
    text("great "), put_number(great), text("\nfair "), put_number(fair), text("\npoor "), put_number(poor);
    text("\nimpeached "), put_number(impeached), text("\nplagues "), put_number(plagues);
    text("\nstarved "), put_number(dead), text("\nlost to rats "), put_number(eaten);
    text("\nmost land "), put_number(best), put('\n');
}
