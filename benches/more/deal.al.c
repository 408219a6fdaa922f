#include "../twin.h"

static void twin(void) {
    /* The down-under deal: add a line to the deck, then put one card under and deal one until the newline is dealt. */
    static unsigned char deck[1 << 16];
    uint16_t top = 0, bottom = 0;
    for (int c; (c = get()) > 0;) {
        deck[bottom++] = c;
        if (c == '\n')
            do {
                deck[bottom++] = deck[top++];
                put(c = deck[top++]);
            } while (c != '\n');
    }
}
