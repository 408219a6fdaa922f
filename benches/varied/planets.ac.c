/* Follows the Sun, Jupiter and Saturn for n steps, and reports where they end and how close the planets came. */
#include <math.h>
#include <stdio.h>

#define DT 0.002

struct body { const char *name; double m, x, y, u, v; };

static double attract(struct body *a, struct body *b) {
    double dx = b->x - a->x, dy = b->y - a->y;
    double d2 = dx * dx + dy * dy, d = sqrt(d2), f = DT / (d2 * d);
    dx *= f;
    dy *= f;
    a->u += dx * b->m;
    a->v += dy * b->m;
    b->u -= dx * a->m;
    b->v -= dy * a->m;
    return d;
}

int main(void) {
    struct body b[3] = {
        {"Sun", 39.478, 0, 0, 0.00058, -0.00263},
        {"Jupiter", 0.0377, 5.2, 0, 0, 2.756},
        {"Saturn", 0.0113, 0, 9.58, -2.03, 0},
    };
    long n, years = 0;
    double closest = 1000;
    if (scanf("%ld", &n) != 1) return 1;
    while (n-- > 0) {
        attract(&b[0], &b[1]);
        attract(&b[0], &b[2]);
        double d = attract(&b[1], &b[2]), before = b[1].y;
        if (d < closest) closest = d;
        for (int i = 0; i < 3; i++) {
            b[i].x += b[i].u * DT;
            b[i].y += b[i].v * DT;
        }
        if (before <= b[0].y && b[1].y > b[0].y) years++;
    }
    for (int i = 0; i < 3; i++) printf("%s %g %g\n", b[i].name, b[i].x, b[i].y);
    printf("%ld crossings, closest approach %g\n", years, closest);
    return 0;
}
