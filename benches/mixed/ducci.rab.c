#include "../twin.h"
#include <stdlib.h>

static void twin(void) {
    int limit = get_number(), best = 0, total = 0;
    for (int x = 0; x <= limit; x++)
        for (int y = 0; y <= x; y++)
            for (int z = 0; z <= y; z++) {
                int a = 0, b = z, c = y, d = x, steps = 0;
                for (; a + b + c + d; steps++) {
                    int first = a;
                    a = abs(a - b), b = abs(b - c), c = abs(c - d), d = abs(d - first);
                }
                total += steps;
                if (steps <= best) continue;
                best = steps;
                text("0 "), put_number(z), put(' '), put_number(y), put(' '), put_number(x);
                text(" takes "), put_number(steps), put('\n');
            }
    put_number(total), text(" steps in all\n");
}
