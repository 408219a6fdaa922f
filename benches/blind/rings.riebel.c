#include "../twin.h"

static void twin(void) {
    int on = get_number(), column = 0;
    char ring[27] = {0};
    for (int i = 0; i < on; i++) ring[i] = 1;
    while (on) {
        int i = 0;
        if (on % 2 == 0)
            while (!ring[i++]) {}
        if ((ring[i] ^= 1)) put('A' + i), on++;
        else put('a' + i), on--;
        if (++column == 60) put('\n'), column = 0;
    }
    put('\n');
}
