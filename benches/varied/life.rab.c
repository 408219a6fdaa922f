/* Runs n random soups of Conway's Life for 60 generations on a 30 by 28 board, and counts the survivors. */
#include <stdio.h>
#include <string.h>

#define ROWS 28
#define COLS 30

static int board[ROWS + 2][COLS + 2], next[ROWS + 2][COLS + 2];

int main(void) {
    int n, seed = 1, total = 0, best = 0;
    if (scanf("%d", &n) != 1) return 1;
    while (n-- > 0) {
        for (int y = 1; y <= ROWS; y++)
            for (int x = 1; x <= COLS; x++) {
                seed = (seed * 75 + 74) % 65537;
                board[y][x] = seed % 2;
            }
        for (int age = 0; age < 60; age++) {
            for (int y = 1; y <= ROWS; y++)
                for (int x = 1; x <= COLS; x++) {
                    int around = board[y - 1][x - 1] + board[y - 1][x] + board[y - 1][x + 1] + board[y][x - 1] +
                                 board[y][x + 1] + board[y + 1][x - 1] + board[y + 1][x] + board[y + 1][x + 1];
                    next[y][x] = around == 3 || (around == 2 && board[y][x]);
                }
            memcpy(board, next, sizeof board);
        }
        int alive = 0;
        for (int y = 1; y <= ROWS; y++)
            for (int x = 1; x <= COLS; x++) alive += board[y][x];
        total += alive;
        if (alive > best) best = alive;
    }
    printf("%d survivors, at most %d in one soup\n", total, best);
    return 0;
}
