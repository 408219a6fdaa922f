/* Runs a town's reservoir day by day, with snow, farms and rationing. */
#include "../twin.h"
#include <math.h>

static void twin(void) {
    long years = get_number(), seed = 777, bans = 0, rationed = 0, dry = 0, floods = 0;
    double level = 6000, snow = 0, soil = 20, spilled = 0, power = 0, lowest = level;
    int wet = 0, stage = 0;
    for (long year = 1; year <= years; year++) {
        for (int day = 1; day <= 365; day++) {
            int warmth;
            double chance, farms, need;
            if (day < 60 || day >= 335) warmth = -3, chance = 0.3, farms = 0;
            else if (day < 152) warmth = 9, chance = 0.25, farms = 14;
            else if (day < 244) warmth = 21, chance = 0.08, farms = 38;
            else warmth = 10, chance = 0.22, farms = 5;
            seed = seed * 48271 % 2147483647;
            warmth += seed % 11 - 5;
            if (wet) chance += 0.3;
            wet = seed / 2147483647.0 <= chance;
            if (wet) {
                int r = seed % 100;
                double rain = r * r / 400.0;
                if (warmth < 0) snow += rain;
                else soil += rain, farms /= 2;
            }
            if (warmth >= 1) {
                double melt = warmth * 0.6;
                if (melt >= snow) melt = snow;
                snow -= melt, soil += melt;
                level -= root(level) * warmth * 0.004;
            }
            double river = soil * 0.08;
            soil -= river;
            level += river * 18;
            if (stage == 0) {
                if (level <= 3500) stage = 1, bans++;
                need = 30 + farms;
            } else if (stage == 1) {
                if (level >= 4500) stage = 0;
                if (level <= 1500) stage = 2;
                need = farms * 0.6 + 26;
            } else {
                if (level >= 2200) stage = 1;
                rationed++, need = 18;
            }
            if (need >= level) need = level, dry++;
            level -= need;
            if (level >= 7000) {
                power += level * 0.0025;
                level -= 25;
                if (level >= 8000) {
                    double over = level - 8000;
                    spilled += over, level = 8000;
                    if (over >= 60) floods++;
                }
            }
            if (level < lowest) lowest = level;
        }
        if (year % 100 == 0) {
            text("Year "), put_number(year), text(": lowest "), put_number(lround(lowest));
            text(", bans "), put_number(bans), text(", days rationed "), put_number(rationed), put('\n');
            lowest = level, bans = rationed = 0;
        }
    }
    text("Spilled "), put_number(lround(spilled)), text("\nPower "), put_number(lround(power));
    text("\nFlood days "), put_number(floods), text("\nDry days "), put_number(dry), put('\n');
}
