/* A Morse practice sheet: groups of five random digits, each with its code. */
#include <string.h>
#include "../twin.h"
static void twin(void) {
    static const char *signs[] = {"-----", ".----", "..---", "...--", "....-", ".....", "-....", "--...", "---..", "----."};
    long groups, seed = 1838;
    if (scanf("%ld", &groups) != 1) return;
    while (groups-- > 0) {
        char plain[6] = "", code[32] = "";
        for (int k = 0; k < 5; k++) {
            seed = seed * 16807 % 2147483647;
            int d = seed % 10;
            plain[k] = '0' + d;
            code[6 * k] = ' ';
            memcpy(code + 6 * k + 1, signs[d], 5);
        }
        text(plain), text(" ="), text(code), put('\n');
    }
}
