#include "../twin.h"

static long seed = 1927;

static int roll(int sides) {
    seed = seed * 16807 % 2147483647;
    return seed % sides;
}

static void show(const char *label, long value) { text(label), put_number(value); }

static void twin(void) {
    long games = get_number();
    long homewins = 0, extras = 0, shutouts = 0, walkoffs = 0;
    long singles = 0, doubles = 0, triples = 0, homers = 0, slams = 0;
    long walks = 0, strikeouts = 0, steals = 0, doubleplays = 0;
    long pitches = 0, stranded = 0, allruns = 0;
    int longest = 0, margin = 0;
    for (long game = 0; game < games; game++) {
        int away = 0, home = 0, inning = 1, bottom = 0;
        for (;;) {
            int outs = 0, first = 0, second = 0, third = 0;
            while (outs < 3) {
                int balls = 0, strikes = 0, runs = 0, r;
                if (first && !second && (r = roll(100)) <= 9) {
                    first = 0;
                    if (r < 3) {
                        outs++;
                        continue;
                    }
                    second = 1, steals++;
                }
                while (balls < 4 && strikes < 3) {
                    pitches++;
                    r = roll(100);
                    if (r < 37) balls++;
                    else if (r < 64) strikes++;
                    else if (r > 81) break;
                    else if (strikes < 2) strikes++;
                }
                if (strikes == 3) {
                    strikeouts++, outs++;
                } else if (balls == 4) {
                    walks++;
                    if (first) {
                        if (second) runs += third, third = 1;
                        second = 1;
                    }
                    first = 1;
                } else if ((r = roll(1000)) < 215) {
                    singles++, runs = third;
                    third = second, second = first, first = 1;
                } else if (r < 280) {
                    doubles++, runs = third + second;
                    third = first, second = 1, first = 0;
                } else if (r < 288) {
                    triples++, runs = third + second + first;
                    third = 1, second = first = 0;
                } else if (r < 330) {
                    homers++, runs = 1 + third + second + first;
                    if (runs == 4) slams++;
                    first = second = third = 0;
                } else if (r < 680) {
                    if (outs < 2 && first && r <= 480) first = 0, outs++, doubleplays++;
                    outs++;
                } else {
                    if (outs < 2) runs = third, third = 0;
                    outs++;
                }
                if (bottom) {
                    home += runs;
                    if (inning >= 9 && home > away) {
                        walkoffs++;
                        goto final;
                    }
                } else {
                    away += runs;
                }
            }
            stranded += first + second + third;
            if (inning >= 9 && (bottom ? home != away : home > away)) break;
            inning += bottom;
            bottom = !bottom;
        }
    final:
        allruns += home + away;
        if (inning > 9) extras++;
        if (inning > longest) longest = inning;
        if (!home || !away) shutouts++;
        int lead = home - away;
        if (lead > 0) homewins++;
        else lead = -lead;
        if (lead > margin) margin = lead;
    }
    show("games ", games), show(", home wins ", homewins), show(", walk-offs ", walkoffs);
    show("\nextra innings ", extras), show(", longest ", longest), show(", shutouts ", shutouts);
    show("\nruns ", allruns), show(", widest margin ", margin), show(", left on base ", stranded);
    show("\n1B ", singles), show(" 2B ", doubles), show(" 3B ", triples), show(" HR ", homers), show(" slams ", slams);
    show("\nBB ", walks), show(" K ", strikeouts), show(" SB ", steals), show(" DP ", doubleplays);
    show(" pitches ", pitches), put('\n');
}
