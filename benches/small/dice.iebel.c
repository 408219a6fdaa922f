/* Counts the throws of ten dice that make a total, by trying them all. Input: faces (one digit), total (two). */
#include <stdio.h>
int main(void) {
    int faces, total, die[10], sum = 10, ways = 0;
    if (scanf("%d %d", &faces, &total) != 2) return 1;
    for (int i = 0; i < 10; i++) die[i] = 1;
    for (;;) {
        if (sum == total) ways++;
        int i = 0;
        for (; i < 10 && die[i] == faces; i++) die[i] = 1, sum -= faces - 1;
        if (i == 10) break;
        die[i]++, sum++;
    }
    printf("%09d\n", ways);
}
