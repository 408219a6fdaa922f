/* Shoots a ball diagonally on every billiard table up to n by n, and counts how often it ends in each pocket. */
#include <stdio.h>

int main(void) {
    int n, far = 0, side = 0, upper = 0;
    if (scanf("%d", &n) != 1) return 1;
    for (int w = n; w > 0; w--)
        for (int h = w; h > 0; h--) {
            int x = w, y = h, right = 0, top = 0;
            for (;;) {
                x--;
                y--;
                if (x == 0) {
                    right = !right;
                    if (y == 0) break;
                    x = w;
                } else if (y == 0) {
                    top = !top;
                    y = h;
                }
            }
            top = !top;
            if (!right) upper++;
            else if (top) far++;
            else side++;
        }
    printf("%d\n%d\n%d\n", far, side, upper);
    return 0;
}
