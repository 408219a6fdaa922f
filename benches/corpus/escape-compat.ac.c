#include "../twin.h"

static void twin(void) {
    long double total = 0;
    for (long double row = 0; (int)row < 200; row++)
        for (long double column = 0; (int)column < 600; column++) {
            long double cr = column / 200 - 2, ci = row / 200, x = 0, y = 0, i = 0;
            do {
                long double xx = x * x, yy = y * y;
                if ((int)(xx + yy) > 3) break;
                y = y * x * 2 + ci, x = xx - yy + cr;
            } while ((int)++i < 200);
            total += i;
        }
    put_float(total);
}
