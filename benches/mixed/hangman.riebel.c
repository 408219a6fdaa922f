#include "../twin.h"

static void twin(void) {
    static const char order[] = "etaoinshrdlucmfwypvbgkqjxz";
    unsigned hidden = 0;
    int c;
    do {
        c = get_or_zero();
        unsigned letter = (c | 32) - 'a';
        if (letter < 26) {
            hidden |= 1u << letter;
            continue;
        }
        if (hidden) {
            int misses = 0;
            for (const char *guess = order; hidden && misses < 10; guess++) {
                unsigned bit = 1u << (*guess - 'a');
                misses += !(hidden & bit);
                hidden &= ~bit;
            }
            put(misses == 10 ? 'X' : '0' + misses);
            hidden = 0;
        }
        if (c == '\n') put(c);
    } while (c);
}
