#include "../twin.h"

static void twin(void) {
    unsigned char list[256];
    int bytes = 0, bits = 0, deepest = 0;
    for (int i = 0; i < 256; i++) list[i] = i;
    for (int c; (c = get()) >= 0;) {
        int rank = 0, carried = c, width = 0;
        do {
            int old = list[rank];
            list[rank++] = carried, carried = old;
        } while (carried != c);
        if (rank > deepest) deepest = rank;
        put_number(++bytes), put('\t'), put_number(c), put('\t'), put_number(rank), put('\t');
        while (rank >> (width + 1)) width++, put('0');
        bits += 2 * width + 1;
        for (; width >= 0; width--) put('0' + (rank >> width & 1));
        put('\t'), put_number(bits), put('\n');
    }
    put('\n'), put_number(bytes), text(" bytes became "), put_number(bits);
    text(" bits. Deepest place: "), put_number(deepest), put('\n');
}
