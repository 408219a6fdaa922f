#include "../twin.h"

static void twin(void) {
    int gap = 1, wait = 3;
    for (int c; (c = get_or_zero()); put(c)) {
        int space = c == ' ' || c == '\n';
        if (gap && !space && --wait == 0) wait = 3, put(c), put('-'), put(c), put('-');
        gap = space;
    }
}
