#include "../twin.h"

static void twin(void) {
    static const char keys[] = "22233344455566677778889999", presses[] = "12312312312312312341231234";
    int last = 0;
    for (int c; (c = get_or_zero());) {
        if (c == ' ' || c == '\n') {
            put(c == ' ' ? '0' : c), last = 0;
            continue;
        }
        if (c < 'a' || c > 'z') {
            put('*');
            if (c < 'A' || c > 'Z') continue;
            c += 32;
        }
        int key = keys[c - 'a'];
        if (key == last) put('.');
        for (int n = presses[c - 'a'] - '0'; n; n--) put(key);
        last = key;
    }
}
