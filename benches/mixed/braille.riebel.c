#include "../twin.h"

static void cell(int dots) { put(0xE2), put(0xA0), put(0x80 + dots); }

static void twin(void) {
    static const unsigned char dots[26] = {1, 3, 9, 25, 17, 11, 27, 19, 10, 26, 5, 7, 13,
                                           29, 21, 15, 31, 23, 14, 30, 37, 39, 58, 45, 61, 53};
    for (int c; (c = get()) > 0;) {
        if (c == ' ' || c == '\n') {
            put(c);
            continue;
        }
        if (c < 'a') cell(32), c += 32;
        cell(dots[c - 'a']);
    }
}
