/* Replaces each word with its Soundex code; the first letter keeps its case. */
#include "../twin.h"

static void twin(void) {
    static const char codes[] = "0123012-02245501262301-202";
    int length = 0, last = '0';
    for (int c; (c = get()) > 0;) {
        if (c == ' ' || c == '\n') {
            if (length)
                for (; length < 4; length++) put('0');
            put(c);
            length = 0, last = '0';
            continue;
        }
        unsigned letter = (c | 32) - 'a';
        int code = letter < 26 ? codes[letter] : '0';
        if (!length) put(c), length++;
        else if (code > '0' && code != last && length < 4) put(code), length++;
        if (code != '-') last = code;
    }
}
