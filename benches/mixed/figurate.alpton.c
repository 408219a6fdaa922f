/* A table of the triangular, square, pentagonal and hexagonal numbers. */
#include "../twin.h"

static void twin(void) {
    long rows = get_number();
    for (long n = 1; n <= rows; n++) {
        put_number(n), put('\t');
        put_number(n * (n + 1) / 2), put('\t');
        put_number(n * n), put('\t');
        put_number(n * (3 * n - 1) / 2), put('\t');
        put_number(n * (2 * n - 1)), put('\n');
    }
}
