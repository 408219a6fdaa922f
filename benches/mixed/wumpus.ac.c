#include "../twin.h"

enum fate { WON, EATEN, FELL, UNARMED };

static long seed = 1973;

static int roll(int sides) {
    seed = seed * 48271 % 2147483647;
    return seed % sides;
}

/* Fills in the tunnels out of a room, and returns one at random. */
static int tunnels(int room, int exits[3]) {
    if (room < 10) exits[0] = (room + 9) % 10, exits[1] = (room + 1) % 10, exits[2] = room + 10;
    else exits[0] = (room + 8) % 10 + 10, exits[1] = (room + 2) % 10 + 10, exits[2] = room - 10;
    return exits[roll(3)];
}

static int near(const int exits[3], int room) {
    return exits[0] == room || exits[1] == room || exits[2] == room;
}

static enum fate play(int *turns) {
    int wumpus = roll(20), pit = roll(20), bats = roll(20), me, arrows = 3, came = -1, exits[3];
    do me = roll(20); while (me == wumpus || me == pit || me == bats);
    for (*turns = 1;; ++*turns) {
        int way = tunnels(me, exits);
        if (near(exits, wumpus)) {
            if (way == wumpus) return WON;
            if (--arrows == 0) return UNARMED;
            if (roll(4) && (wumpus = tunnels(wumpus, exits)) == me) return EATEN;
            continue;
        }
        if (came != -1 && near(exits, pit) && roll(4)) way = came;
        came = me, me = way;
        for (;;) {
            if (me == wumpus) return EATEN;
            if (me == pit) return FELL;
            if (me != bats) break;
            me = roll(20), came = -1;
        }
    }
}

static void twin(void) {
    static const char *const stories[] = {"shot the wumpus", "was eaten", "fell into the pit", "ran out of arrows"};
    static const char *const headings[] = {"Won:       ", "Eaten:     ", "Fell:      ", "No arrows: "};
    long hunts = get_number(), counts[4] = {0};
    int longest = 0, turns;
    for (long hunt = 1; hunt <= hunts; hunt++) {
        enum fate fate = play(&turns);
        counts[fate]++;
        if (turns > longest) {
            longest = turns;
            text("Hunter "), put_number(hunt), put(' '), text(stories[fate]);
            text(" after "), put_number(turns), text(" turns, a record.\n");
        }
    }
    for (int i = 0; i < 4; i++) text(headings[i]), put_number(counts[i]), put('\n');
}
