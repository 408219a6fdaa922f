/* Wallis's product for pi, in fixed point, from a number of pairs of factors and twice the scale. */
#include "../twin.h"

static void twin(void) {
    long pairs = get_number(), product = get_number();
    for (long even = 2; pairs > 0; pairs--, even += 2) {
        product = product * even / (even - 1);
        product = product * even / (even + 1);
    }
    put_number(product), put('\n');
}
