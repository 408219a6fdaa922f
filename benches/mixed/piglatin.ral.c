/* Turns a text into simple Pig Latin. */
#include "../twin.h"

static void twin(void) {
    for (int first, c; (first = get()) > 0;) {
        switch (first) {
        case ' ': case '\n':
            put(first);
            continue;
        case 'a': case 'e': case 'i': case 'o': case 'u':
        case 'A': case 'E': case 'I': case 'O': case 'U':
            put(first), first = 'w';
        }
        while ((c = get()) > 0 && c != ' ' && c != '\n') put(c);
        put(first), text("ay");
        if (c <= 0) return;
        put(c);
    }
}
