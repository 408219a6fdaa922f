/* Counts the happy numbers up to n and finds the longest run of them. */
#include <stdio.h>

static int is_happy(int x) {
    while (x != 1 && x != 4) {
        int sum = 0;
        for (; x > 0; x /= 10) sum += (x % 10) * (x % 10);
        x = sum;
    }
    return x == 1;
}

int main(void) {
    int n, count = 0, run = 0, best = 0, last = 0;
    if (scanf("%d", &n) != 1) return 1;
    for (int k = 1; k <= n; k++) {
        if (!is_happy(k)) {
            run = 0;
            continue;
        }
        count++;
        if (++run > best) {
            best = run;
            last = k;
        }
    }
    printf("%d happy numbers, %d in a row up to %d\n", count, best, last);
    return 0;
}
