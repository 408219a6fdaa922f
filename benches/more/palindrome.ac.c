#include "../twin.h"
#include <string.h>

static void twin(void) {
    int base = get_number(), limit = get_number(), found = 0;
    for (int n = 1; n < limit; n++) {
        char room[40], backward[40], *forward = room + 39;
        int size = 0;
        *forward = 0;
        for (int left = n; left > 0; left /= base) *--forward = backward[size++] = '0' + left % base;
        if (!memcmp(forward, backward, size)) put_number(n), text(" is "), text(forward), put('\n'), found++;
    }
    put_number(found), text(" found\n");
}
