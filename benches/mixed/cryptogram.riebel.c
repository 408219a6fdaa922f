#include "../twin.h"

static void twin(void) {
    static const char key[] = "ZYXWQPKJFDCBGNIHTSUOLEVRAM";
    unsigned char table[256];
    for (int c = 0; c < 256; c++) table[c] = c;
    for (int i = 0; i < 26; i++) table['a' + i] = table['A' + i] = key[i];
    for (int c; (c = get_or_zero());) put(table[c]);
}
