/* Flies a lunar lander's autopilot from random starts, in steps of 0.1 s. */
#include "../twin.h"

static long seed;

static long roll(long n) {
    seed = seed * 16807 % 2147483647;
    return seed % n;
}

static double clamp(double v, double low, double high) { return v < low ? low : v > high ? high : v; }

static void twin(void) {
    long flights = get_number(), soft = 0, hard = 0, wrecks = 0, missed = 0, dry = 0, ticks = 0;
    double left = 0, worst = 0;
    seed = get_number();
    for (long flight = 0; flight < flights; flight++) {
        double y = roll(1500) + 500, x = roll(1200) - 600, vx = roll(40) - 20, fuel = roll(150) + 60;
        double vy = -10, throttle = 0;
        while (y > 0) {
            ticks++;
            double mass = fuel + 900, ax = 0, ay = -1.62;
            if (fuel > 0) {
                double want = y < 8 ? -1 : -root(y * 1.8);
                throttle += (clamp((want - vy) * 0.5 + 0.35, 0, 1) - throttle) * 0.3;
                ay += throttle * 4500 / mass;
                fuel -= throttle * 0.3;
                double drift = clamp(x * -0.08, -20, 20) - vx;
                if (drift > 0.5) ax = 1200 / mass, fuel -= 0.06;
                else if (drift < -0.5) ax = -1200 / mass, fuel -= 0.06;
                if (fuel <= 0) fuel = 0, dry++;
            }
            vx += ax * 0.1, vy += ay * 0.1;
            x += vx * 0.1, y += vy * 0.1;
        }
        double speed = root(vx * vx + vy * vy);
        if (speed > worst) worst = speed;
        left += fuel;
        if (speed > 6) wrecks++;
        else if (x > 30 || x < -30) missed++;
        else if (speed > 2) hard++;
        else soft++;
    }
    text("soft "), put_number(soft), text("\nhard "), put_number(hard), text("\noff the pad "), put_number(missed);
    text("\nwrecked "), put_number(wrecks), text("\nran dry "), put_number(dry), text("\nsteps "), put_number(ticks);
    text("\nmean fuel left "), put_float(left / flights), text("\nworst impact "), put_float(worst), put('\n');
}
