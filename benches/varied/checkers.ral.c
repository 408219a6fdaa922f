/* Draws a checkerboard of 2n by 2n squares. */
#include <stdio.h>

static void row(int n, char first, char second) {
    for (int i = 0; i < n; i++) {
        putchar_unlocked(first);
        putchar_unlocked(second);
    }
    putchar_unlocked('\n');
}

int main(void) {
    int n;
    if (scanf("%d", &n) != 1) return 1;
    for (int i = 0; i < n; i++) {
        row(n, '#', '.');
        row(n, '.', '#');
    }
    return 0;
}
