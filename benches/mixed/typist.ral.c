#include "../twin.h"

static void twin(void) {
    int left = 0, right = 0;
    for (int key; (key = get()) > 0;) {
        switch (key) {
        case ' ': case '\n':
            put(!left ? 'R' : !right ? 'L' : '.');
            left = right = 0;
            if (key == '\n') put('\n');
            break;
        case 'y': case 'u': case 'i': case 'o': case 'p': case 'h': case 'j': case 'k': case 'l': case 'n': case 'm':
        case 'Y': case 'U': case 'I': case 'O': case 'P': case 'H': case 'J': case 'K': case 'L': case 'N': case 'M':
            right = 1;
            break;
        default:
            left = 1;
        }
    }
}
