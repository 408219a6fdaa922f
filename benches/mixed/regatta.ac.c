#include "../twin.h"
#include <math.h>

struct boat { double x, y, speed; int tack, tacks; };

static long seed = 1851;

static double uniform(void) {
    seed = seed * 16807 % 2147483647;
    return seed / 2147483647.0;
}

static void go_about(struct boat *b) { b->tack = -b->tack, b->speed *= 0.4, b->tacks++; }

static void sail(struct boat *b, double target, double shift) {
    b->speed += (target - b->speed) * 0.3;
    double heading = b->tack * 0.75 + shift, run = b->speed * 5;
    b->x += sin(heading) * run;
    b->y += cos(heading) * run;
}

static void twin(void) {
    long races = get_number(), petrel_wins = 0, margins = 0;
    for (long race = 1; race <= races; race++) {
        struct boat petrel = {.x = -20, .tack = 1}, puffin = {.x = 20, .tack = -1};
        double shift = 0, breeze = 5;
        int clock = 0;
        do {
            clock += 5;
            shift = shift * 0.97 + (uniform() - 0.5) * 0.08;
            breeze = breeze * 0.9 + uniform();
            double target = root(breeze), side = petrel.x * petrel.tack;
            if (side > 300 || (side >= -250 && shift * petrel.tack >= 0.06)) go_about(&petrel);
            sail(&petrel, target, shift);
            if (puffin.x * puffin.tack >= 300) go_about(&puffin);
            sail(&puffin, target * 1.04, shift);
        } while (petrel.y <= 1500 && puffin.y < 1500);
        int petrel_won = petrel.y >= puffin.y;
        long lead = lround(fabs(petrel.y - puffin.y));
        petrel_wins += petrel_won, margins += lead;
        text("Race "), put_number(race), text(petrel_won ? ": Petrel by " : ": Puffin by "), put_number(lead);
        text(" m in "), put_number(clock / 60), text(" min "), put_number(clock % 60), text(" s, with ");
        put_number(petrel_won ? petrel.tacks : puffin.tacks), text(" tacks\n");
    }
    text("Petrel "), put_number(petrel_wins), text(", Puffin "), put_number(races - petrel_wins);
    text("; mean margin "), put_float((double)margins / races), text(" m\n");
}
