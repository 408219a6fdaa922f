#include "../twin.h"

static long seed = 90210;
static int draw(int n) { return (seed = seed * 16807 % 2147483647) % n; }

static void twin(void) {
    long years = get_number();
    double air = 15, soil = 12, damp = 50, plant = 1;
    int tank = 800, heater = 0, vent = 0, pump = 0;
    for (long year = 1; year <= years; year++) {
        int burned = 0, starts = 0, aired = 0, bought = 0, picked = 0, chilly = 0;
        double hottest = -99, coldest = 99;
        for (int day = 0; day < 365; day++) {
            double season = (day < 183 ? day : 365 - day) / 182.0;
            int cloud = draw(100);
            double base = draw(9) - 8 + season * 20, half = season * 240 + 240, clear = (130 - cloud) / 130.0;
            if (cloud >= 75 && (tank += cloud * 2) > 1000) tank = 1000;
            for (int minute = 0; minute < 1440; minute++) {
                double angle = (minute - 720) / half, sun = 1 - angle * angle, target, leak = 0.012;
                if (sun > 0) sun *= clear, target = 16;
                else sun = 0, target = 10;
                double outdoor = sun * 8 + base;
                if (heater) {
                    burned++, air += 0.3;
                    if (air >= target + 3) heater = 0;
                } else if (air <= target) heater = 1, starts++;
                if (vent) {
                    aired++, leak = 0.06;
                    if (air <= 24) vent = 0;
                } else if (air >= 28) vent = 1;
                air += (outdoor - air) * leak;
                air += sun * 0.35;
                double flow = (air - soil) * 0.002;
                soil += flow, air -= flow;
                if (air > hottest) hottest = air;
                if (air < coldest) coldest = air;
                if (air <= 9) chilly++;
                damp -= sun * 0.03 + 0.002;
                if (pump) {
                    damp += 0.5;
                    if (tank < 2) bought += 2;
                    else tank -= 2;
                    if (damp >= 65) pump = 0;
                } else if (damp <= 35) pump = 1;
                if (sun != 0 && air >= 14 && air <= 32) {
                    double rate = sun * 0.0002;
                    if (damp <= 40) rate /= 2;
                    if (soil <= 15) rate *= 0.7;
                    plant += rate * plant;
                    if (plant >= 3) picked++, plant -= 0.1;
                }
            }
        }
        text("year "), put_number(year), text(": heater "), put_number(burned), text(" min in "), put_number(starts);
        text(" starts, vent "), put_number(aired), text(" min, chilly "), put_number(chilly);
        text(" min, mains "), put_number(bought), text(" l, "), put_number(picked), text(" trusses, ");
        put_float(coldest), text(" to "), put_float(hottest), text(" C\n");
    }
}
