/* Counts the lucky eight-digit tickets in the first n rolls of a million, by equal halves and by alternate digits. */
#include <stdio.h>

int main(void) {
    int rolls, digit[8] = {0}, halves = 0, turns = 0, by_halves = 0, by_turns = 0;
    if (scanf("%d", &rolls) != 1) return 1;
    for (long left = rolls * 1000000L; left > 0; left--) {
        if (halves == 0) by_halves++;
        if (turns == 0) by_turns++;
        for (int i = 0; i < 8; i++) {
            int h = i < 4 ? 1 : -1, t = i % 2 == 0 ? 1 : -1;
            halves += h;
            turns += t;
            if (++digit[i] < 10) break;
            digit[i] = 0;
            halves -= 10 * h;
            turns -= 10 * t;
        }
    }
    printf("%07d %07d\n", by_halves, by_turns);
    return 0;
}
