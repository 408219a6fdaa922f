#include "../twin.h"
#include <math.h>

static long seed = 1280;
static int draw(int n) { return (seed = seed * 16807 % 2147483647) % n; }
static double clamp(double x) { return x > 1 ? 1 : x < 0 ? 0 : x; }

static void twin(void) {
    long firings = get_number(), rewired = 0, good = 0, under = 0, over = 0, stalled = 0;
    double health = 1, energy = 0;
    for (long firing = 1; firing <= firings; firing++) {
        int mass = draw(25) + 10, glaze = firing % 3 == 0, steps = 0, soaked = 0;
        double room = draw(20) + 5, capacity = mass * 900, peak = glaze ? 1220 : 1000;
        double air = room, ware = room, wall = room, target = room, integral = 0, work = 0;
        enum { DRY, CLIMB, SOAK, COOL } phase = DRY;
        do {
            double duty = 0;
            steps++;
            if (phase != COOL) {
                if (phase == DRY) {
                    if ((target += 0.2) >= 150) phase = CLIMB;
                } else if (phase == CLIMB) {
                    if ((target += 0.45) > peak) target = peak;
                    if (ware >= peak - 8) phase = SOAK;
                    if (steps >= 5000) stalled++, phase = COOL;
                } else if (++soaked >= 120) phase = COOL;
                double error = target - air;
                integral = clamp(integral + error * 0.0004);
                duty = clamp(error * 0.02 + integral);
            }
            double power = duty * 9000 * health, glow = (air + 273) / 1000;
            energy += power / 360000;
            double to_ware = (glow * glow * glow * 60 + 20) * (air - ware);
            double to_wall = (air - wall) * 40, lost = (wall - room) * 5;
            air += (power - to_ware - to_wall) / 900;
            ware += to_ware * 10 / capacity;
            wall += (to_wall - lost) / 4000;
            double hot = ware - peak + 60;
            if (hot > 0) work += hot * hot;
        } while (phase != COOL || ware > 200);
        const char *verdict;
        if (work < 560000) under++, verdict = "underfired";
        else if (work > 900000) over++, verdict = "overfired";
        else good++, verdict = "good";
        text("Firing "), put_number(firing), text(", "), put_number(mass), text(" kg of ");
        text(glaze ? "glaze" : "bisque"), text(": "), text(verdict), text(" after ");
        put_number((steps + 3) / 6), text(" minutes\n");
        if ((health -= peak / 400000) <= 0.7) health = 1, rewired++;
    }
    put_number(good), text(" good, "), put_number(under), text(" underfired, "), put_number(over), text(" overfired\n");
    put_number(stalled), text(" stalled, "), put_number(rewired), text(" sets of elements, ");
    put_number(lround(energy)), text(" kWh\n");
}
