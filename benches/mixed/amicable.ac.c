/* Lists the perfect numbers and amicable pairs that start below a limit. */
#include "../twin.h"

static int divisor_sum(int n) {
    int total = 1;
    for (int d = 2; d * d <= n; d++)
        if (n % d == 0) total += d * d == n ? d : d + n / d;
    return total;
}

static void twin(void) {
    int limit = get_number();
    for (int a = 2; a < limit; a++) {
        int b = divisor_sum(a);
        if (b == a) put_number(a), text(" is perfect\n");
        else if (b > a && divisor_sum(b) == a) put_number(a), text(" and "), put_number(b), text(" are amicable\n");
    }
}
