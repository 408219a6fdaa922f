/* Tallies the leading digit of a balance that grows by 7% for N years, kept to ten digits. */
#include "../twin.h"

static void row(const char *label, long value) { text(label), put_number(value), put('\n'); }

static void twin(void) {
    long x = 1000000000, count[10] = {0};
    for (long n = get_number(); n; n--) {
        x = x * 107 / 100;
        if (x >= 10000000000) x /= 10;
        count[x / 1000000000]++;
    }
    for (int i = 1; i <= 9; i++) put_number(i), row(" ", count[i]);
    row("balance ", x);
}
