#include "../twin.h"

typedef struct { double x, y, z; } vec;

static const vec sun = {-0.48, 0.8, -0.36};

static double dot(vec a, vec b) { return a.x * b.x + a.y * b.y + a.z * b.z; }
static vec minus(vec a, vec b) { return (vec){a.x - b.x, a.y - b.y, a.z - b.z}; }
static vec along(vec a, vec d, double t) { return (vec){a.x + d.x * t, a.y + d.y * t, a.z + d.z * t}; }

static double trace(vec d, vec ball) {
    vec o = {0, 1.5, 0}, p = minus(ball, o);
    double light = 1, b = dot(p, d), disc = b * b - dot(p, p) + 1;
    if (disc >= 0) {
        o = along(o, d, b - root(disc));
        vec n = minus(o, ball);
        d = along(d, n, -2 * dot(n, d));
        light = 0.7;
    }
    if (d.y >= -0.02) return dot(d, sun) > 0.95 ? 1 : light * (d.y * 0.4 + 0.05);
    o = along(o, d, -o.y / d.y);
    o.y = 0;
    if (((int)(o.x + 1000 + 0.5) + (int)(o.z + 1000 + 0.5)) % 2) light *= 0.45;
    p = minus(ball, o);
    b = dot(p, sun);
    return b * b - dot(p, p) + 1 >= 0 ? light * 0.35 : light;
}

static void twin(void) {
    vec ball = {-2, 3, 5};
    double vx = 0.07, vy = 0;
    for (long frames = get_number(); frames > 0; frames--) {
        for (int row = 0; row < 30; row++) {
            for (int col = 0; col < 80; col++) {
                double x = (col - 39.5) / 60, y = (14.5 - row) / 30, len = root(x * x + y * y + 1);
                double light = trace((vec){x / len, y / len, 1 / len}, ball);
                put(light < 0.12 ? ' ' : light < 0.22 ? '.' : light < 0.33 ? ':' : light < 0.5 ? '+' : light < 0.8 ? '*' : '@');
            }
            put('\n');
        }
        put('\n');
        ball.x += vx;
        if (ball.x >= 2.5) vx = -0.07;
        if (ball.x <= -2.5) vx = 0.07;
        vy -= 0.02;
        ball.y += vy;
        if (ball.y <= 1) ball.y = 1, vy = 0.29;
    }
}
