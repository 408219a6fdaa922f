/* Kaprekar's routine on six digits: how many starts below a limit reach a fixed number within 12 steps. */
#include <stdio.h>
int main(void) {
    int limit, settled = 0, steps = 0;
    if (scanf("%d", &limit) != 1) return 1;
    for (int n = 1; n < limit; n++) {
        int x = n;
        for (int step = 0; step < 12; step++) {
            int tally[10] = {0}, rest = x, up = 0, down = 0, place = 1;
            for (int k = 0; k < 6; k++) tally[rest % 10]++, rest /= 10;
            for (int d = 0; d < 10; d++)
                for (int k = tally[d]; k > 0; k--) up = up * 10 + d, down += d * place, place *= 10;
            if (down - up == x) {
                settled++, steps += step;
                break;
            }
            x = down - up;
        }
    }
    printf("%d %d\n", settled, steps);
}
