/* An SEIRS epidemic in three towns, with seasons, lockdowns and an autumn vaccine. */
#include "../twin.h"
#include <math.h>

struct town { double n, s, e, i, r; int shut; };

static void twin(void) {
    long years = get_number(), lockdowns = 0, shut_days = 0;
    double n = get_number(), cases = 0, peak = 0;
    struct town towns[3] = {{n, n - 10, 0, 10}, {n * 0.4, n * 0.4}, {n * 0.1, n * 0.1}};
    for (long year = 1; year <= years; year++) {
        for (int day = 0; day < 365; day++) {
            double beta = fabs(day - 182.0) * 0.001 + 0.2;
            for (int k = 0; k < 3; k++) {
                struct town *t = &towns[k];
                double force = (towns[(k + 2) % 3].i * 0.03 + t->i) / t->n * beta;
                if (t->shut) force *= 0.35, shut_days++;
                force *= t->s;
                double sick = t->e * 0.25, well = t->i * 0.125, waned = t->r * 0.004;
                t->s = t->s - force + waned;
                t->e = t->e + force - sick;
                t->i = t->i + sick - well;
                t->r = t->r + well - waned;
                cases += sick;
                double share = t->i / t->n;
                if (share >= peak) peak = share;
                if (t->shut) {
                    if (share <= 0.004) t->shut = 0;
                } else if (share >= 0.02) t->shut = 1, lockdowns++;
            }
            if (day >= 280 && day <= 320) {
                double shots = towns[0].s * 0.003;
                towns[0].s -= shots, towns[0].r += shots;
                shots = towns[1].s * 0.002;
                towns[1].s -= shots, towns[1].r += shots;
            }
        }
        if (year % 100 == 0) {
            text("year "), put_number(year), text(": "), put_number((long)(cases + 0.5));
            text(" cases, peak "), put_float(peak), text(", "), put_number(lockdowns);
            text(" lockdowns, "), put_number(shut_days), text(" days shut\n");
            cases = peak = 0, lockdowns = shut_days = 0;
        }
    }
}
