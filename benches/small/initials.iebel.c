/* Turns each line into an acronym: the first letter of each word, as a capital. */
#include "../twin.h"
static void twin(void) {
    int fresh = 1;
    for (int c; (c = get_or_zero());) {
        if (c == '\n') put(c), fresh = 1;
        else if (c == ' ') fresh = 1;
        else if (fresh) put(c >= 'a' && c <= 'z' ? c - 32 : c), fresh = 0;
    }
}
