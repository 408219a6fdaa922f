/* Counts the happy numbers up to a limit, and finds the longest run of them. */
#include <stdio.h>
int main(void) {
    int limit, count = 0, run = 0, best = 0, best_end = 0;
    if (scanf("%d", &limit) != 1) return 1;
    for (int n = 1; n <= limit; n++) {
        int x = n;
        while (x != 1 && x != 4) {
            int sum = 0;
            for (; x > 0; x /= 10) sum += (x % 10) * (x % 10);
            x = sum;
        }
        if (x == 1) {
            count++;
            if (++run > best) best = run, best_end = n;
        } else run = 0;
    }
    printf("%d happy numbers; %d in a row end at %d\n", count, best, best_end);
}
