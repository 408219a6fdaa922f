#include "../twin.h"

static void twin(void) {
    long bounces = get_number(), posts = 0, sides = 0, ends = 0;
    double x = 0.8, y = 0.1, dx = 0.6, dy = 0.8, distance = 0;
    for (long n = 0; n < bounces; n++) {
        double b = x * dx + y * dy, d, step;
        if (b <= 0 && (d = b * b - (x * x + y * y - 0.25)) >= 0) {
            step = -b - root(d);
            x += dx * step, y += dy * step;
            b = (x * dx + y * dy) * 8;
            dx -= x * b, dy -= y * b;
            double speed = root(dx * dx + dy * dy);
            dx /= speed, dy /= speed;
            posts++;
        } else {
            double tx = ((dx > 0 ? 1 : -1) - x) / dx, ty = ((dy > 0 ? 1 : -1) - y) / dy;
            step = tx > ty ? ty : tx;
            x += dx * step, y += dy * step;
            if (tx > ty) dy = -dy, ends++;
            else dx = -dx, sides++;
        }
        distance += step;
    }
    text("post "), put_number(posts), text(", sides "), put_number(sides), text(", ends "), put_number(ends);
    text("\nrolled "), put_number((long)(distance + 0.5));
    text(" to "), put_float(x), put(' '), put_float(y), put('\n');
}
