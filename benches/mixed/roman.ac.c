/* A crib sheet of random numbers and their Roman numerals. */
#include "../twin.h"

static long seed;

static long roll(long n) {
    seed = seed * 16807 % 2147483647;
    return seed % n;
}

static void twin(void) {
    static const int values[] = {1000, 900, 500, 400, 100, 90, 50, 40, 10, 9, 5, 4, 1};
    static const char *const signs[] = {"M", "CM", "D", "CD", "C", "XC", "L", "XL", "X", "IX", "V", "IV", "I"};
    long count = get_number();
    seed = get_number();
    while (count--) {
        int n = roll(3999) + 1;
        put_number(n), text(" = ");
        for (int i = 0; i < 13; i++)
            for (; n >= values[i]; n -= values[i]) text(signs[i]);
        put('\n');
    }
}
