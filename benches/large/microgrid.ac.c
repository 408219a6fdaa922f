#include "../twin.h"

static long seed = 4711;

static double noise(void) {
    seed = seed * 48271 % 2147483647;
    return seed / 2147483647.0 - 0.5;
}

static long nearest(double x) { return (long)(x + 0.5); }

static void show(const char *label, long value) { text(label), put_number(value); }

static void twin(void) {
    long years = get_number(), total = 0;
    double cloud = 0.4, wind = 6, indoor = 19, capacity = 900, charge = 450;
    int tank = 4000, running = 0, heating = 0;
    for (long year = 1; year <= years; year++) {
        double solarsum = 0, windsum = 0, spilt = 0, cost = 0;
        int burnt = 0, starts = 0, dark = 0, peak = 0;
        for (int day = 0; day < 365; day++) {
            double part = day / 365.0, summer = part * (1 - part) * 4, daylight = summer * 4 + 4;
            int weekday = day % 7;
            if (weekday == 2 && tank <= 2500) tank += 3000, cost += 4200;
            for (int hour = 0; hour < 24; hour++) {
                cloud += noise() * 0.2;
                if (cloud < 0) cloud = 0;
                if (cloud > 1) cloud = 1;
                wind = wind * 0.95 + 0.35 + noise() * 4;
                if (wind < 0) wind = 0;

                double t = (hour - 12) / daylight, sun = 1 - t * t;
                if (sun < 0) sun = 0;
                sun *= 1 - cloud * 0.75;
                double solar = sun * 140, turbine = 0;
                solarsum += solar;
                if (wind >= 3 && wind <= 14) {
                    turbine = wind * wind * wind * 0.12;
                    if (turbine > 160) turbine = 160;
                }
                windsum += turbine;

                double outdoor = summer * 18 - 2 + sun * 6;
                indoor += (outdoor - indoor) * (wind * 0.002 + 0.03);
                if (indoor <= 18) heating = 1;
                if (indoor >= 21) heating = 0;
                int load = 40;
                if (hour >= 6 && hour <= 22) {
                    load += 25;
                    if (hour > 16) load += 45;
                    else if (weekday <= 4) load += 35;
                }
                if (heating) load += 55, indoor += 1.2;
                if (load > peak) peak = load;

                double net = solar + turbine - load, level = charge / capacity;
                if (!running && level <= 0.2 && tank >= 30) running = 1, starts++, cost += 15;
                if (running) {
                    net += 110, tank -= 30, burnt += 30;
                    if (level >= 0.6 || tank < 30) running = 0;
                }
                if (net >= 0) {
                    charge += net * 0.92;
                    if (charge >= capacity) spilt += charge - capacity, charge = capacity;
                } else {
                    charge += net;
                    capacity += net * 0.0002;
                    if (charge <= 0) cost -= charge * 3, charge = 0, dark++;
                }
            }
        }
        if (capacity <= 650) capacity = 900, cost += 90000;
        total += nearest(cost);
        show("year ", year), show(": solar ", nearest(solarsum)), show(" wind ", nearest(windsum));
        show(" spilt ", nearest(spilt)), show(" diesel ", burnt), show(" starts ", starts);
        show(" dark ", dark), show(" peak ", peak), show(" cost ", nearest(cost)), put('\n');
    }
    show("total cost ", total), put('\n');
}
