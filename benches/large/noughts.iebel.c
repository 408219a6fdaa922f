/* Plays N games of noughts and crosses. X moves at random; O wins or blocks when it can. */
#include "../twin.h"

static void row(const char *label, long value) { text(label), put_number(value), put('\n'); }

static const int lines[8][3] = {{0, 1, 2}, {3, 4, 5}, {6, 7, 8}, {0, 3, 6}, {1, 4, 7}, {2, 5, 8}, {0, 4, 8}, {2, 4, 6}};
static unsigned char board[9], r[7] = {3, 1, 4, 1, 5, 2, 6}, carry;

/* Add with carry, in base 9. */
static int draw(void) {
    int x = r[6] + r[1] + carry;
    carry = x >= 9;
    if (carry) x -= 9;
    for (int i = 6; i; i--) r[i] = r[i - 1];
    return r[0] = x;
}

static void play_any(int who) {
    int x = draw();
    while (board[x])
        if (++x == 9) x = 0;
    board[x] = who;
}

/* Puts a nought in the gap of a line where `who` has two. */
static int fill_gap(int who) {
    for (int i = 0; i < 8; i++) {
        unsigned char *a = board + lines[i][0], *b = board + lines[i][1], *c = board + lines[i][2];
        if (!*a && *b == who && *c == who) return *a = 2;
        if (!*b && *c == who && *a == who) return *b = 2;
        if (!*c && *a == who && *b == who) return *c = 2;
    }
    return 0;
}

static int won(int who) {
    for (int i = 0; i < 8; i++)
        if (board[lines[i][0]] == who && board[lines[i][1]] == who && board[lines[i][2]] == who) return 1;
    return 0;
}

static void twin(void) {
    long crosses = 0, noughts = 0, drawn = 0;
    for (long n = get_number(); n; n--) {
        for (int i = 0; i < 9; i++) board[i] = 0;
        for (int turns = 1;; turns++) {
            play_any(1);
            if (won(1)) { crosses++; break; }
            if (turns == 5) { drawn++; break; }
            if (!fill_gap(2) && !fill_gap(1)) play_any(2);
            if (won(2)) { noughts++; break; }
        }
    }
    row("crosses ", crosses), row("noughts ", noughts), row("drawn ", drawn);
}
