#include "../twin.h"

static void twin(void) {
    for (int c; (c = get_or_zero());) {
        unsigned letter = (c | 32) - 'a';
        if (c == '\n') put(c);
        else if (c == ' ') text(" /");
        else if (letter < 26) {
            int place = letter == 10 ? 2 : letter > 10 ? letter - 1 : letter;
            for (int i = 0; i <= place / 5; i++) text(" knock");
            text("...");
            for (int i = 0; i <= place % 5; i++) text(" knock");
            put('.');
        }
    }
}
