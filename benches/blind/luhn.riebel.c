#include "../twin.h"

static void twin(void) {
    int digit[7], i;
    for (i = 0; i < 7; i++) digit[i] = get() - '0';
    do {
        int sum = 0;
        for (i = 0; i < 7; i++) {
            put('0' + digit[i]);
            sum += i % 2 ? digit[i] : 2 * digit[i] + (digit[i] >= 5);
        }
        put('-'), put('0' + (10 - sum % 10) % 10), put('\n');
        for (i = 6; i >= 0 && --digit[i] < 0; i--) digit[i] = 9;
    } while (i >= 0);
}
