#include "../twin.h"

static void twin(void) {
    for (int c, last = 0; (c = get()) > 0; last = c) {
        if (c == 'r' || c == 'l' || (c == 'u' && last == 'q')) put('w');
        else if (c == 'R' || c == 'L') put('W');
        else put(c);
    }
}
