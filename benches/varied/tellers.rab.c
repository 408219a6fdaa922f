/* Simulates n customers who queue for two bank tellers, and prints a histogram of their waits. */
#include <stdio.h>

#define PATIENCE 24

int main(void) {
    int n, arrivals = 11, services = 23, first = 0, second = 0;
    int waited = 0, worst = 0, left = 0, idle = 0, bins[8] = {0};
    if (scanf("%d", &n) != 1) return 1;
    while (n-- > 0) {
        arrivals = arrivals * 171 % 30269;
        int gap = arrivals % 11;
        first -= gap;
        if (first < 0) {
            idle -= first;
            first = 0;
        }
        second -= gap;
        if (second < 0) {
            idle -= second;
            second = 0;
        }
        if (first > second) {
            int t = first;
            first = second;
            second = t;
        }
        if (first >= PATIENCE) {
            left++;
            continue;
        }
        waited += first;
        bins[first / 3]++;
        services = services * 172 % 30307;
        first += services % 15 + 2;
        if (first > worst) worst = first;
    }
    for (int i = 0; i < 8; i++) printf("%d+ min: %d\n", 3 * i, bins[i]);
    printf("%d gave up, longest visit %d\n", left, worst);
    printf("%d minutes waited, %d idle\n", waited, idle);
    return 0;
}
