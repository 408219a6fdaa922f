/* The Vigenere cipher, keyed by the first seven lower-case letters of the input. */
#include "../twin.h"

static void twin(void) {
    int key[7], k = 0, c;
    while (k < 7 && (c = get()) > 0)
        if (c >= 'a' && c <= 'z') key[k++] = c - 'a';
    for (k = 0; (c = get()) > 0;) {
        int base = c >= 'a' && c <= 'z' ? 'a' : c >= 'A' && c <= 'Z' ? 'A' : 0;
        if (base) {
            c = (c - base + key[k]) % 26 + base;
            if (++k == 7) k = 0;
        }
        put(c);
    }
}
