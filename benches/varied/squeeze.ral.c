/* Copies the input, squeezing each run of one character to a single one. */
#include <stdio.h>

int main(void) {
    int c, previous = 0;
    while ((c = getchar_unlocked()) != EOF) {
        if (c != previous) putchar_unlocked(c);
        previous = c;
    }
    return 0;
}
