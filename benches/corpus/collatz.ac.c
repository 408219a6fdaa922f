#include "../twin.h"

static void twin(void) {
    long best = 0;
    for (long start = 1; start < 600000; start++) {
        long steps = 0;
        for (long n = start; n != 1; steps++) n = n % 2 == 1 ? 3 * n + 1 : n / 2;
        if (steps >= best) best = steps;
    }
    put_number(best);
}
