/* Plays FizzBuzz up to n, which is given as exactly eight digits. */
#include <stdio.h>

static void say(const char *s) {
    while (*s) putchar_unlocked(*s++);
}

int main(void) {
    char digits[] = "00000000";
    int n, first = 7, three = 3, five = 5;
    if (scanf("%d", &n) != 1) return 1;
    while (n-- > 0) {
        int i = 7;
        while (++digits[i] > '9') digits[i--] = '0';
        if (i < first) first = i;
        three--;
        five--;
        if (three && five) say(digits + first);
        if (!three) {
            say("Fizz");
            three = 3;
        }
        if (!five) {
            say("Buzz");
            five = 5;
        }
        putchar_unlocked('\n');
    }
    return 0;
}
