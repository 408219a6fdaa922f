/* A range table for a mortar shell with air drag. */
#include "../twin.h"
#include <math.h>

static void twin(void) {
    double dt = 1.0 / get_number();
    for (int speed = 100; speed <= 300; speed += 25)
        for (double slope = 1; slope < 5; slope += 0.5) {
            double vx = speed / root(slope * slope + 1), vy = vx * slope, x = 0, y = 0, peak = 0;
            long steps = 0;
            do {
                double drag = root(vx * vx + vy * vy) * 0.0002;
                vx -= vx * drag * dt;
                vy -= (vy * drag + 9.81) * dt;
                x += vx * dt, y += vy * dt;
                if (y > peak) peak = y;
                steps++;
            } while (y > 0);
            put_number(speed), text(" m/s, slope "), put_float(slope), text(": range "), put_number(lround(x));
            text(" m, peak "), put_number(lround(peak)), text(" m, "), put_number(lround(steps * dt)), text(" s\n");
        }
}
