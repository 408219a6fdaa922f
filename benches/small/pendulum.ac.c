/* The period of a one-metre pendulum for each starting angle, by timing a quarter swing. */
#include <stdio.h>
/* The sine of an angle from 0 to pi, by its series: the runner links no maths library. */
static double sine(double x) {
    if (x > 1.5707963267948966) x = 3.141592653589793 - x;
    double s = x * x, high = 1 / 6227020800.0 + s * (-1 / 1307674368000.0 + s * (1 / 355687428096000.0));
    return x + x * s * (-1 / 6.0 + s * (1 / 120.0 + s * (-1 / 5040.0 + s * (1 / 362880.0 + s * (-1 / 39916800.0 + s * high)))));
}
int main(void) {
    double rate;
    if (scanf("%lf", &rate) != 1) return 1;
    double dt = 1 / rate;
    for (int degrees = 5; degrees < 180; degrees += 5) {
        double angle = degrees * 3.141592653589793 / 180, speed = 0;
        long ticks = 0;
        do {
            speed -= sine(angle) * 9.81 * dt;
            angle += speed * dt;
            ticks++;
        } while (angle > 0);
        printf("%d degrees\t%g s\n", degrees, ticks * dt * 4);
    }
}
