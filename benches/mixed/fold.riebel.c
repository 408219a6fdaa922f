/* Refills text: joins the lines, and breaks at the first gap after 60 columns. */
#include "../twin.h"

static void twin(void) {
    int column = 0;
    for (int c; (c = get()) > 0;) {
        if (c == '\n') c = ' ';
        if (c == ' ' && column >= 60) put('\n'), column = 0;
        else put(c), column++;
    }
    put('\n');
}
