/* Turns a text into the key presses of an old mobile phone. */
#include "../twin.h"

static void twin(void) {
    static const char *const keys[] = {"2", "22", "222", "3", "33", "333", "4", "44", "444", "5", "55", "555",
        "6", "66", "666", "7", "77", "777", "7777", "8", "88", "888", "9", "99", "999", "9999"};
    for (int c; (c = get()) > 0;) {
        if (c >= 'A' && c <= 'Z') put('*'), c += 32;
        if (c >= 'a' && c <= 'z') text(keys[c - 'a']), put('-');
        else if (c == ' ') put('0');
        else if (c == '\n') put(c);
    }
}
