#include "../twin.h"

static void twin(void) {
    static unsigned char ring[1024];
    int turns = get_number(), width = get_number();
    ring[0] = 1;
    while (turns--) {
        ring[width] = ring[0], ring[width + 1] = ring[1];
        for (int i = 0; i < width; i++) ring[i] = ring[i] ^ (ring[i + 1] | ring[i + 2]);
        put('0' + ring[0]);
    }
    put('\n');
    for (int i = 0; i < width; i++) put(ring[i] ? '#' : ' ');
    put('\n');
}
