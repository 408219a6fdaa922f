/* A prisoner's dilemma tournament of six strategies. */
#include "../twin.h"
#include <math.h>

struct player { int score, last, sins, streak; };
static long seed = 31337;

static int choose(int strategy, const struct player *me, const struct player *you) {
    int move;
    switch (strategy) {
    case 0: move = 0; break;
    case 1: move = 1; break;
    case 2: move = you->last; break;
    case 3: move = you->sins > 2; break;
    case 4: move = me->last != you->last; break;
    default: move = you->streak > 1;
    }
    seed = seed * 16807 % 2147483647;
    return seed > 64424509 ? move : !move;
}

static void record(struct player *p, int mine, int theirs) {
    static const int pay[2][2] = {{3, 0}, {5, 1}};
    p->score += pay[mine][theirs];
    p->sins += mine;
    p->streak = mine ? p->streak + 1 : 0;
    p->last = mine;
}

static void twin(void) {
    static const char *const name[] = {"Saint", "Rogue", "Tit for tat", "Grudger", "Pavlov", "Two tats"};
    long games = get_number(), top = -1;
    int champion = 0;
    for (int a = 0; a < 6; a++) {
        long total = 0, wins = 0, peace = 0;
        text(name[a]), put(':');
        for (int b = 0; b < 6; b++) {
            long points = 0;
            for (long game = 0; game < games; game++) {
                struct player p = {0}, q = {0};
                for (int turn = 0; turn < 200; turn++) {
                    int x = choose(a, &p, &q), y = choose(b, &q, &p);
                    record(&p, x, y), record(&q, y, x);
                    peace += !x && !y;
                }
                points += p.score;
                wins += p.score > q.score;
            }
            total += points;
            put(' '), put_number(lround((double)points / games));
        }
        text(" total "), put_number(total), text(" wins "), put_number(wins);
        text(" peace "), put_number(peace), put('\n');
        if (total >= top) top = total, champion = a;
    }
    text("Champion: "), text(name[champion]), put('\n');
}
