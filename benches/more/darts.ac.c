#include "../twin.h"

static void twin(void) {
    const long m = 2147483647;
    long seed = get_number(), darts = get_number(), hits = 0;
    for (long thrown = 1; thrown <= darts; thrown++) {
        seed = seed * 16807 % m;
        double x = (double)seed / m;
        seed = seed * 16807 % m;
        double y = (double)seed / m;
        if (x * x + y * y <= 1) hits++;
        if (thrown % 50000 == 0) put_number(thrown), text(" darts: "), put_float(4.0 * hits / thrown), put('\n');
    }
    put_number(hits), text(" hits\n");
}
