#include "../twin.h"

static int vowel(int c) { return c == 'a' || c == 'e' || c == 'i' || c == 'o' || c == 'u'; }

static void twin(void) {
    char onset[1016];
    for (int c; (c = get_or_zero());) {
        if (c >= 'A') {
            int cap = c < 'a' ? 32 : 0, held = 0;
            c += cap;
            if (!vowel(c)) {
                do onset[held++] = c, c = get_or_zero();
                while (c >= 'A' && !vowel(c) && c != 'y');
            }
            if (c < 'A') onset[0] -= cap;
            else {
                put(c - cap);
                while ((c = get_or_zero()) >= 'A') put(c);
            }
            if (!held) put('w');
            for (int i = 0; i < held; i++) put(onset[i]);
            text("ay");
            if (!c) break;
        }
        put(c);
    }
}
