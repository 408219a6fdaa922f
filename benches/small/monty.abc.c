/* The Monty Hall game: wins by staying and by switching, with any number of doors and one opened. */
#include <stdio.h>
static int seed = 1975;
static int pick(int n) {
    seed = seed * 171 % 30269;
    return seed % n;
}
int main(void) {
    int doors, games, stay = 0, change = 0;
    if (scanf("%d %d", &doors, &games) != 2) return 1;
    while (games-- > 0) {
        int car = pick(doors), first = pick(doors), opened, second;
        do opened = pick(doors); while (opened == car || opened == first);
        do second = pick(doors); while (second == opened || second == first);
        if (first == car) stay++;
        if (second == car) change++;
    }
    printf("%d %d\n", stay, change);
}
