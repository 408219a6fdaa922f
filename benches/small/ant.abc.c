/* Langton's ant on a 30 by 30 board whose edges join; draws the board at the end. */
#include <stdio.h>
int main(void) {
    static char board[900];
    int steps, x = 15, y = 15, dx = 0, dy = -1;
    if (scanf("%d", &steps) != 1) return 1;
    while (steps-- > 0) {
        int at = y * 30 + x, t = dx;
        if (board[at]) dx = dy, dy = -t, board[at] = 0;
        else dx = -dy, dy = t, board[at] = 1;
        x = (x + dx + 30) % 30, y = (y + dy + 30) % 30;
    }
    for (int at = 0; at < 900; at++) {
        putchar(board[at] ? '#' : '.');
        if (at % 30 == 29) putchar('\n');
    }
}
