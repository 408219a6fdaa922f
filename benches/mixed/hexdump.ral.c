#include "../twin.h"

static void twin(void) {
    int column = 0;
    for (int c; (c = get_or_zero());) {
        put('0' + c / 16), put("0123456789abcdef"[c % 16]);
        if (++column == 16) put('\n'), column = 0;
        else {
            put(' ');
            if (column == 8) put(' ');
        }
    }
    put('\n');
}
