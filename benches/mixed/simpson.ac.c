/* Finds the perimeters of ten ellipses by Simpson's rule. */
#include "../twin.h"

static void twin(void) {
    long strips = get_number();
    for (int b = 1; b <= 10; b++) {
        double sum = 0;
        for (long i = 0; i <= strips; i++) {
            double t = (double)i / strips, x = t * 20, y = (1 - t * t) * b, d = t * t + 1;
            double f = root(x * x + y * y) / (d * d);
            if (i != 0 && i != strips) f *= i % 2 ? 4 : 2;
            sum += f;
        }
        text("10 by "), put_number(b), text(": "), put_float(sum * 8 / 3 / strips), put('\n');
    }
}
