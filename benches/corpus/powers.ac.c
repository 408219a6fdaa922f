#include "../twin.h"

static void twin(void) {
    long passed = 0;
    for (long n = 3; n < 2000000; n += 2) {
        long power = 1, base = 2;
        for (long rest = n - 1; rest > 0; rest /= 2) {
            if (rest % 2) power = power * base % n;
            base = base * base % n;
        }
        passed += power == 1;
    }
    put_number(passed);
}
