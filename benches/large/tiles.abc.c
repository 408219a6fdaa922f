/* Plays 2048, preferring left, then down, right and up. Cells hold exponents. */
#include "../twin.h"

static uint32_t seed = 48;
static int board[16], score;

static int pick(int n) {
    seed = seed * 69069 + 1;
    return ((int32_t)seed / 65536 + 32768) % n;
}

static void spawn(void) {
    int empty = 0, i = 0;
    for (int k = 0; k < 16; k++) empty += !board[k];
    for (int skip = pick(empty); board[i] || skip--;) i++;
    board[i] = pick(10) ? 1 : 2;
}

static int slide(int first, int along, int across) {
    int moved = 0;
    for (int line = 0; line < 4; line++, first += across) {
        int row[4] = {0}, out = 0, held = 0;
        for (int i = 0; i < 4; i++) {
            int t = board[first + i * along];
            if (!t) continue;
            if (t == held) row[out - 1] = t + 1, score += 2 << t, held = 0;
            else row[out++] = held = t;
        }
        for (int i = 0; i < 4; i++)
            if (board[first + i * along] != row[i]) board[first + i * along] = row[i], moved = 1;
    }
    return moved;
}

static void twin(void) {
    int games = get_number(), moves = 0, total = 0, best = 0, tops[18] = {0};
    for (int game = 0; game < games; game++) {
        score = 0;
        for (int i = 0; i < 16; i++) board[i] = 0;
        spawn();
        while (slide(0, 1, 4) || slide(12, -4, 1) || slide(3, -1, 4) || slide(0, 4, 1)) moves++, spawn();
        int top = 0;
        for (int i = 0; i < 16; i++)
            if (board[i] > top) top = board[i];
        tops[top]++, total += score;
        if (score > best) best = score;
    }
    text("moves "), put_number(moves), text("\nscore "), put_number(total), text("\nbest "), put_number(best), put('\n');
    for (int i = 1; i < 18; i++)
        if (tops[i]) put_number(1 << i), text(": "), put_number(tops[i]), put('\n');
    text("last board\n");
    for (int i = 0; i < 16; i++) {
        if (board[i]) put_number(1 << board[i]);
        else put('.');
        put(i % 4 == 3 ? '\n' : '\t');
    }
}
