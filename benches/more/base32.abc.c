#include "../twin.h"

static void twin(void) {
    static const char letters[] = "ABCDEFGHIJKLMNOPQRSTUVWXYZ234567";
    int held = 0, bits = 0, column = 0;
    for (int c; (c = get()) >= 0;)
        for (held = held << 8 | c, bits += 8; bits >= 5;) {
            bits -= 5;
            put(letters[held >> bits]);
            held &= (1 << bits) - 1;
            if (++column == 76) put('\n'), column = 0;
        }
    if (bits) put(letters[held << (5 - bits)]);
    put('\n');
}
