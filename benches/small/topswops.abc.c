/* Conway's Topswops: the longest game over every order of n cards, and the total of all flips. */
#include <stdio.h>
int main(void) {
    int n, deck[16], hand[16], count[16] = {0}, best = 0, total = 0;
    if (scanf("%d", &n) != 1) return 1;
    for (int i = 0; i < n; i++) deck[i] = i;
    for (;;) {
        int flips = 0, i, t;
        for (i = 0; i < n; i++) hand[i] = deck[i];
        for (int j; (j = hand[0]) != 0; flips++)
            for (i = 0; i < j; i++, j--) t = hand[i], hand[i] = hand[j], hand[j] = t;
        total += flips;
        if (flips > best) best = flips;
        for (i = 1; i < n && count[i] >= i; i++) count[i] = 0;
        if (i == n) break;
        int j = i % 2 * count[i];
        t = deck[i], deck[i] = deck[j], deck[j] = t;
        count[i]++;
    }
    printf("%d %d\n", best, total);
}
