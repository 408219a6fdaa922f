#include "../twin.h"

static void twin(void) {
    long last = get_number();
    for (long n = 1; n <= last; n++) {
        put_number(n), put('\t');
        put_number(n * (n + 1) / 2 + 1), put('\t');
        put_number(((n * n + 5) * n + 6) / 6), put('\n');
    }
}
