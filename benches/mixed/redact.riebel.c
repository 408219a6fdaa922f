/* Stars out all but the first letter of each capitalised word. */
#include "../twin.h"

static void twin(void) {
    int start = 1, hide = 0;
    for (int c; (c = get()) > 0;) {
        if (c == ' ' || c == '\n') put(c), start = 1;
        else if (start) put(c), start = 0, hide = c >= 'A' && c <= 'Z';
        else put(hide ? '*' : c);
    }
}
