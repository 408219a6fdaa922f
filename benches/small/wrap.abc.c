/* Refills text to lines of at most 60 columns. */
#include "../twin.h"
static void twin(void) {
    char word[60];
    int length = 0, column = 0, c;
    while ((c = get_or_zero())) {
        if (c > ' ') {
            if (length < 60) word[length++] = c;
        } else if (length > 0) {
            if (column + length >= 60) put('\n'), column = 0;
            if (column > 0) put(' '), column++;
            for (int i = 0; i < length; i++) put(word[i]);
            column += length, length = 0;
        }
    }
    put('\n');
}
