#include "../twin.h"

static void twin(void) {
    for (int c, best = 0; (c = get()) > 0;)
        if (c == ' ' || c == '\n') {
            put(best), best = 0;
            if (c == '\n') put(c);
        } else if (c > best) best = c;
}
