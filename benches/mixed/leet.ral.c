/* Turns text into leetspeak. */
#include "../twin.h"

static void twin(void) {
    unsigned char leet[256];
    for (int c = 0; c < 256; c++) leet[c] = c;
    leet['a'] = '4', leet['e'] = '3', leet['o'] = '0', leet['s'] = '5', leet['t'] = '7';
    for (int c; (c = get()) > 0;) put(leet[c]);
}
