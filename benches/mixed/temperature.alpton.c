/* A table of whole degrees: Celsius, Fahrenheit, Rankine, kelvin and Reaumur. */
#include "../twin.h"

static void twin(void) {
    long rows = get_number();
    for (long c = 0; c < rows; c++) {
        long f = c * 9 / 5 + 32;
        put_number(c), put('\t'), put_number(f), put('\t'), put_number(f + 460), put('\t');
        put_number(c + 273), put('\t'), put_number(c * 4 / 5), put('\n');
    }
}
