/* Copies text without its small vowels. */
#include "../twin.h"
static void twin(void) {
    for (int c; (c = get_or_zero());)
        if (c != 'a' && c != 'e' && c != 'i' && c != 'o' && c != 'u') put(c);
}
