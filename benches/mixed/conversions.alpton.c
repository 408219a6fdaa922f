#include "../twin.h"

static void twin(void) {
    long rows = get_number();
    for (long miles = 1; miles <= rows; miles++) {
        put_number(miles), text(" mi "), put_number(miles * 1609 / 1000), text(" km ");
        put_number(miles * 8), text(" fur "), put_number(miles / 3), text(" lea\n");
    }
}
