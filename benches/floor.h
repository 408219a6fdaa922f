/* What the twins of floor.py need beyond twin.h. */
#include "twin.h"
#include <math.h>
#include <stdlib.h>
#include <string.h>

/* Reads a line without its end, and gives its length. */
static inline int get_line(char *line) {
    int size = 0;
    for (int c; (c = get()) >= 0 && c != '\n';) line[size++] = c;
    line[size] = 0;
    return size;
}

static inline double get_float(void) {
    char line[64];
    get_line(line);
    return strtod(line, NULL);
}

static inline long get_signed(void) { return get_float(); }

static inline long get_four_bytes(void) {
    long n = 0;
    for (int k = 0; k < 4; k++) n = n << 8 | get();
    return n;
}

/* As alphaCode prints: a whole number in full. */
static inline void put_value(double x) {
    if (fabs(x) < 0x1p53 && x == (long)x) put_number(x);
    else put_float(x);
}

static inline void put_extended(long double x) {
    char digits[32];
    snprintf(digits, sizeof digits, "%Lg", x);
    text(digits);
}

/* A code point from 128 to 2047, in UTF-8. */
static inline void put_wide(int c) { put(0xc0 | c >> 6), put(0x80 | (c & 63)); }

/* Writes the digits of n so that they stop at `end`, and gives their start. */
static inline char *spell(unsigned long n, char *end) {
    do *--end = '0' + n % 10; while (n /= 10);
    return end;
}

static inline unsigned long power(unsigned long base, unsigned long exponent) {
    unsigned long result = 1;
    for (; exponent; exponent >>= 1, base *= base)
        if (exponent & 1) result *= base;
    return result;
}

/* xoshiro256++, seeded through SplitMix64, as alphac's is. */
static uint64_t state[4];

static inline void seed(uint64_t x) {
    for (int k = 0; k < 4; k++) {
        uint64_t z = x += 0x9e3779b97f4a7c15;
        z = (z ^ z >> 30) * 0xbf58476d1ce4e5b9;
        z = (z ^ z >> 27) * 0x94d049bb133111eb;
        state[k] = z ^ z >> 31;
    }
}

static inline uint64_t rotate(uint64_t x, int bits) { return x << bits | x >> (64 - bits); }

static inline uint64_t draw(void) {
    uint64_t word = rotate(state[0] + state[3], 23) + state[0], shifted = state[1] << 17;
    state[2] ^= state[0], state[3] ^= state[1], state[1] ^= state[2], state[0] ^= state[3];
    state[2] ^= shifted, state[3] = rotate(state[3], 45);
    return word;
}

/* Uniform in 0..=most, for most > 0. */
static inline uint64_t draw_up_to(uint64_t most) {
    uint64_t drawn, mask = -1ul >> __builtin_clzl(most);
    do drawn = draw() & mask; while (drawn > most);
    return drawn;
}
