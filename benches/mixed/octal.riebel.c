/* Dumps its input in octal, sixteen bytes to a line. */
#include "../twin.h"

static void twin(void) {
    int column = 0;
    for (int c; (c = get()) > 0;) {
        put(' '), put('0' + c / 64), put('0' + c / 8 % 8), put('0' + c % 8);
        if (++column == 16) put('\n'), column = 0;
    }
    put('\n');
}
