#include "../twin.h"

static void twin(void) {
    static const unsigned char worth[256] = {['a'] = 1, ['i'] = 1, ['n'] = 1, ['w'] = 1, ['o'] = 2, ['t'] = 4, ['z'] = 6};
    int runs = 0, wickets = 0, balls = 0;
    for (int c; (c = get_or_zero());) {
        if (c == ' ' || c == '\n') continue;
        runs += worth[c];
        balls += c != 'w';
        wickets += c == 'q' || c == 'x';
        if (wickets < 10 && balls < 120) continue;
        put_number(runs);
        if (wickets == 10) text(" all out");
        else text(" for "), put_number(wickets);
        text(" in "), put_number(balls / 6), put('.'), put_number(balls % 6), text(" overs\n");
        runs = wickets = balls = 0;
    }
    text("Rain stopped play\n");
}
