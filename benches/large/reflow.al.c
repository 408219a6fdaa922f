/* Reflows text, breaking each line at the first gap from column 60. */
#include "../twin.h"

static void twin(void) {
    int col = 0, gap = 0;
    for (int c; (c = get_or_zero());) {
        if (c == ' ' || c == '\n') {
            if (col) gap = 1;
            continue;
        }
        if (gap) {
            gap = 0;
            if (col >= 60) put('\n'), col = 0;
            else put(' '), col++;
        }
        put(c), col++;
    }
    put('\n');
}
