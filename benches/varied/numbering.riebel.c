/* Copies the input with a seven-digit number before each line. */
#include <stdio.h>

int main(void) {
    char number[] = "0000000\t";
    int c, fresh = 1;
    while ((c = getchar_unlocked()) != EOF) {
        if (fresh) {
            for (int i = 6; i >= 0 && ++number[i] > '9'; i--) number[i] = '0';
            for (int i = 0; i < 8; i++) putchar_unlocked(number[i]);
        }
        putchar_unlocked(c);
        fresh = c == '\n';
    }
    return 0;
}
