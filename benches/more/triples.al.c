#include "../twin.h"

static void twin(void) {
    for (long c = get_number(); c; c--) {
        for (long b = c; b; b--)
            for (long a = b; a; a--)
                if (a * a == c * c - b * b) put('*');
        put('\n');
    }
}
