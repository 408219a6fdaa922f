#include "../twin.h"

static void twin(void) {
    int length = 0, c;
    do {
        c = get_or_zero();
        if (c && c != ' ' && c != '\n') length++;
        else {
            if (length) put('0' + length % 10);
            if (c == '\n') put(c);
            length = 0;
        }
    } while (c);
}
