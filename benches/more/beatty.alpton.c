#include "../twin.h"

static void twin(void) {
    long count = get_number(), digits = get_number(), scale = 1;
    for (long k = 0; k < digits; k++) scale *= digits;
    get_number();
    long factor = root(get_number()) * scale;
    for (long n = 1; n <= count; n++) put_number(n), put('\t'), put_number(n * factor / scale), put('\n');
}
