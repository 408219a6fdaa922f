#include "../twin.h"
#include <math.h>

static void twin(void) {
    long years = get_number(), seed = 1851, swarms = 0, feeds = 0, treatments = 0;
    double eggs = 0, larvae = 0, pupae = 0, nurses = 8000, foragers = 4000, honey = 15000, mites = 20, total = 0;
    for (long year = 1; year <= years; year++) {
        double peak = 0, crop = 0;
        int wet = 0;
        for (int day = 0; day < 365; day++) {
            seed = seed * 16807 % 2147483647;
            int weather = seed % 100;
            double laying, flow, wear, moved;
            if (day < 60 || day >= 300) laying = 60, flow = 0, wear = 0.006;
            else if (day < 150) laying = 1500, flow = 0.045, wear = 0.05;
            else if (day < 240) laying = 1300, flow = 0.07, wear = 0.08;
            else laying = 450, flow = 0.02, wear = 0.025;
            if (laying > nurses / 5) laying = nurses / 5;
            if (honey <= 3000) laying /= 2;
            eggs += laying;
            moved = eggs / 3, eggs -= moved, larvae += moved;
            moved = larvae / 6, larvae -= moved, pupae += moved;
            moved = pupae / 12, pupae -= moved;
            nurses += mites < 2000 ? moved : moved * 0.7;
            moved = nurses * wear, nurses -= moved, foragers += moved;
            foragers -= foragers * wear * 1.4;
            if (weather < 25) wet++;
            else honey += weather < 85 ? foragers * flow : foragers * flow * 1.5;
            double bees = nurses + foragers;
            honey = honey - bees * 0.005 - larvae * 0.02;
            if (honey <= 1000) honey += 4000, feeds++;
            if (pupae >= 3000) mites *= 1.018;
            if (bees > peak) peak = bees;
            if (bees >= 26000 && weather >= 98) nurses *= 0.6, foragers *= 0.4, swarms++;
            if (day == 240) {
                if (honey >= 18000) crop = honey - 18000, honey = 18000, total += crop;
                if (mites >= 900) mites = 25, treatments++;
            }
        }
        text("Year "), put_number(year), text(": "), put_number(lround(peak)), text(" bees, ");
        put_number(lround(crop / 1000)), text(" kg, "), put_number(wet), text(" wet days\n");
    }
    put_number(lround(total / 1000)), text(" kg in all\n");
    put_number(swarms), text(" swarms, "), put_number(feeds), text(" feeds, ");
    put_number(treatments), text(" treatments\n");
}
