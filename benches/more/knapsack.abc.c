#include "../twin.h"

static void twin(void) {
    static int best[1000];
    int items = get_number(), room = get_number(), seed = 1;
    while (items > 0) {
        seed = seed * 171 % 30269;
        int weight = seed % 90 + 10;
        seed = seed * 171 % 30269;
        int value = seed % 500 + weight * 3;
        for (int w = room; w >= weight; w--)
            if (best[w - weight] + value > best[w]) best[w] = best[w - weight] + value;
        if (--items % 50 == 0) {
            put_number(best[room]), put('\n');
            for (int w = 0; w <= room; w++) best[w] = 0;
        }
    }
}
