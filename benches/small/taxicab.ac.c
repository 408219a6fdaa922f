/* Sums of two cubes in two ways. Each "more" searches fifty further bases. */
#include <stdio.h>
#include <string.h>
int main(void) {
    char answer[16];
    int a = 1, stop = 1;
    while (scanf("%15s", answer) == 1 && !strcmp(answer, "more"))
        for (stop += 50; a < stop; a++)
            for (int b = 1; b < a; b++) {
                int target = a * a * a + b * b * b, c = a - 1, d = b + 1;
                while (d <= c) {
                    int sum = c * c * c + d * d * d;
                    if (sum == target) printf("%d^3 + %d^3 = %d^3 + %d^3\n", a, b, c, d);
                    if (sum < target) d++; else c--;
                }
            }
    puts("Bye");
}
