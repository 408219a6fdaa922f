#include "../twin.h"

static void twin(void) {
    for (long last = get_number(), n = 1; n <= last; n++) put_number(n), put(' '), put_number(n * (n + 1) / 2), put('\n');
}
