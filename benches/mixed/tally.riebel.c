#include "../twin.h"

static void twin(void) {
    int inside = 0;
    unsigned char words = 0;
    for (int c; (c = get_or_zero());) {
        if (c == '\n') {
            put(' ');
            for (int i = 0; i < words / 5; i++) text("||||/ ");
            for (int i = 0; i < words % 5; i++) put('|');
            words = inside = 0;
        } else {
            words += c != ' ' && !inside;
            inside = c != ' ';
        }
        put(c);
    }
}
