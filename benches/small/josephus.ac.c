/* Who is left when every k-th of n people in a ring drops out, for each k up to a limit. */
#include <stdio.h>
int main(void) {
    int people, most;
    if (scanf("%d %d", &people, &most) != 2) return 1;
    printf("People? Largest count? \n");
    for (int k = 2; k <= most; k++) {
        int seat = 0;
        for (int size = 2; size <= people; size++) seat = (seat + k) % size;
        printf("every %d: seat %d\n", k, seat + 1);
    }
}
