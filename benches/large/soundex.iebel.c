/* Replaces each word with its Soundex code. */
#include "../twin.h"

static void twin(void) {
    static const char codes[] = "01230120022455012623010202";
    int len = 0, last = '0';
    for (;;) {
        int c = get_or_zero();
        if (c == ' ' || c == '\n' || c == 0) {
            if (len)
                for (; len < 4; len++) put('0');
            len = 0;
            if (c == 0) break;
            put(c);
            continue;
        }
        if (c >= 'a' && c <= 'z') c -= 32;
        int code = c >= 'A' && c <= 'Z' ? codes[c - 'A'] : '0';
        if (len == 0) {
            put(c), len = 1, last = code;
        } else if (c != 'H' && c != 'W') {
            if (code != last && code != '0' && len < 4) put(code), len++;
            last = code;
        }
    }
}
