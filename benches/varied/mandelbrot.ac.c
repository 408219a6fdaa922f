/* Estimates the area of the Mandelbrot set on an n by n grid. */
#include <stdio.h>

int main(void) {
    int n;
    if (scanf("%d", &n) != 1) return 1;
    long inside = 0, total = 0;
    for (int row = 0; row < n; row++) {
        double ci = row * 2.5 / n - 1.25;
        for (int col = 0; col < n; col++) {
            double cr = col * 2.5 / n - 2, x = 0, y = 0;
            int i;
            for (i = 0; i < 200; i++) {
                double xx = x * x, yy = y * y;
                if (xx + yy > 4) break;
                y = y * x * 2 + ci;
                x = xx - yy + cr;
            }
            if (i == 200) inside++;
            total += i;
        }
    }
    printf("area %g after %ld iterations\n", inside * 6.25 / n / n, total);
    return 0;
}
