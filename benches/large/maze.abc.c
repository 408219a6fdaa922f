/* Digs mazes by backtracking, solves each one, and draws the last. */
#include "../twin.h"

enum { SIDE = 17, CELLS = SIDE * SIDE, START = SIDE + 1, GOAL = CELLS - SIDE - 2, ROUTE = 999 };

static const int steps[4] = {1, SIDE, -1, -SIDE};
static uint32_t seed = 7;
static int grid[CELLS], list[CELLS];

static int pick(int n) {
    seed = seed * 69069 + 1;
    return ((int32_t)seed / 65536 + 32768) % n;
}

static void dig(void) {
    for (int p = 0; p < CELLS; p++) grid[p] = -1;
    int p = START, sp = 0;
    grid[p] = 0;
    for (;;) {
        int ways[4], count = 0;
        for (int d = 0; d < 4; d++) {
            int q = p + steps[d];
            if (q < SIDE || q >= CELLS - SIDE || q % SIDE == 0 || q % SIDE == SIDE - 1) continue;
            if (grid[q + steps[d]]) ways[count++] = steps[d];
        }
        if (count) {
            int step = ways[pick(count)];
            list[sp++] = p;
            grid[p + step] = 0;
            grid[p += 2 * step] = 0;
        } else if (sp) {
            p = list[--sp];
        } else {
            return;
        }
    }
}

/* Returns the number of dead ends. */
static int flood(void) {
    int ends = 0, tail = 1;
    list[0] = START, grid[START] = 1;
    for (int head = 0; head < tail; head++) {
        int p = list[head], next = grid[p] + 1, exits = 0;
        for (int d = 0; d < 4; d++) {
            int q = p + steps[d];
            if (grid[q] < 0) continue;
            exits++;
            if (!grid[q]) grid[q] = next, list[tail++] = q;
        }
        if (exits == 1) ends++;
    }
    return ends;
}

/* Marks the route back from the goal and returns the number of turns. */
static int trace(void) {
    int p = GOAL, far = grid[p], step = 0, turns = 0;
    grid[p] = ROUTE;
    while (--far) {
        int d = 0;
        while (grid[p + steps[d]] != far) d++;
        if (step && steps[d] != step) turns++;
        step = steps[d];
        grid[p += step] = ROUTE;
    }
    return turns;
}

static void twin(void) {
    int mazes = get_number(), ends = 0, total = 0, longest = 0, turns = 0;
    for (int made = 0; made < mazes; made++) {
        dig();
        ends += flood();
        total += grid[GOAL];
        if (grid[GOAL] > longest) longest = grid[GOAL];
        turns += trace();
    }
    for (int p = 0; p < CELLS; p++) {
        put(grid[p] < 0 ? '#' : grid[p] == ROUTE ? '.' : ' ');
        if (p % SIDE == SIDE - 1) put('\n');
    }
    text("steps "), put_number(total), text("\nlongest "), put_number(longest);
    text("\ndead ends "), put_number(ends), text("\nturns "), put_number(turns), put('\n');
}
