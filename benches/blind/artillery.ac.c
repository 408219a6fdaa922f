#include "../twin.h"
#include <math.h>

static long seed = 1815;
static long draw(long n) { return (seed = seed * 16807 % 2147483647) % n; }
static double highest, longest;

static double fire(double angle, double breeze) {
    const double dt = 0.25;
    double muzzle = draw(100) / 25.0 + 318, radians = angle * 0.017453292519943295;
    double vx = cos(radians) * muzzle, vy = sin(radians) * muzzle, x = 0, y = 2, time = 0;
    do {
        double air = vx - breeze;
        double drag = 0.00012 * (y / -12000 + 1) * root(air * air + vy * vy);
        vx -= drag * air * dt;
        vy -= (drag * vy + 9.81) * dt;
        x += vx * dt, y += vy * dt, time += dt;
        if (y > highest) highest = y;
    } while (y > 0);
    if (time > longest) longest = time;
    return x - y / vy * vx;
}

static void twin(void) {
    long duels = get_number(), wins[2] = {0}, draws = 0, shells = 0;
    for (long duel = 1; duel <= duels; duel++) {
        int distance = draw(3000) + 1500, wind = draw(31) - 15, red = duel % 2, turn = 0;
        double low = 2, high = 40, blue = 15;
        const char *result = 0;
        while (!result && turn < 20) {
            turn++, shells++;
            double angle = red ? (low + high) / 2 : blue;
            double miss = fire(angle, red ? wind : -wind) - distance;
            if (fabs(miss) <= 15) wins[red]++, result = red ? "Red hits" : "Blue hits";
            else if (!red) {
                blue -= miss / 170;
                blue = blue < 2 ? 2 : blue > 45 ? 45 : blue;
            } else if (miss > 0) high = angle + 0.1;
            else low = angle - 0.1;
            red = !red;
        }
        if (!result) draws++, result = "both run out of shells";
        if (duel % 100 == 0) {
            text("Duel "), put_number(duel), text(" at "), put_number(distance);
            text(" m, wind "), put_number(wind), text(": "), text(result);
            text(" on shot "), put_number(turn), put('\n');
        }
    }
    text("Red "), put_number(wins[1]), text(", Blue "), put_number(wins[0]);
    text(", drawn "), put_number(draws), text("\nShells fired: "), put_number(shells);
    text("\nHighest shell: "), put_number(lround(highest));
    text(" m\nLongest flight: "), put_float(longest), text(" s\n");
}
