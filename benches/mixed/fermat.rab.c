#include "../twin.h"

static void twin(void) {
    int limit = get_number(), split = 0, hardest = 0, worst = 0;
    for (int n = 3; n <= limit; n += 2) {
        int a = 2, b = 0, steps = 0;
        while (a * a < n) a++;
        for (int rest = a * a - n; rest;) {
            if (rest > 0) rest -= 2 * b + 1, b++;
            else rest += 2 * a + 1, a++, steps++;
        }
        if (a - b == 1) continue;
        split++;
        if (steps > worst) worst = steps, hardest = n;
    }
    text("split: "), put_number(split), text("\nhardest: "), put_number(hardest);
    text("\nsteps: "), put_number(worst), put('\n');
}
