#include "../twin.h"

static void twin(void) {
    static const int span[3][2] = {{11, 12}, {14, 14}, {16, 17}};
    int left[3] = {12, 14, 17}, high[3] = {1, 1, 1}, week = 7;
    for (long days = get_number(); days; days--) {
        for (int i = 0; i < 3; i++) {
            if (--left[i]) put(high[i] ? '+' : '-');
            else put('*'), high[i] = !high[i], left[i] = span[i][high[i]];
        }
        if (--week) put(' ');
        else put('\n'), week = 7;
    }
    put('\n');
}
