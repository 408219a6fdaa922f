#include "../twin.h"
#include <math.h>

static long seed = 1457;
static int draw(int n) { return (seed = seed * 48271 % 2147483647) % n; }
static void show(const char *name, long n) { text(name), put_number(n), put('\n'); }

static void twin(void) {
    long rounds = get_number(), total = 0, results[5] = {0}, bunkers = 0, splashes = 0, putts = 0;
    int lowest = 999, highest = 0;
    double longest = 0;
    for (long r = 0; r < rounds; r++) {
        int score = 0;
        for (int hole = 1; hole <= 18; hole++) {
            int kind = hole % 9, par = kind == 3 || kind == 7 ? 3 : kind == 5 || kind == 0 ? 5 : 4, strokes = 0;
            double left = (par == 3 ? 120 : par == 4 ? 310 : 430) + 3 * hole, wind = draw(13) - 6, lie = 1;
            while (left >= 18 && strokes <= 8) {
                double speed, ahead, up, run;
                strokes++;
                if (left > 190) speed = 68, ahead = 0.9397, up = 0.342, run = 0.9;
                else if (left > 110) speed = root(left * 17), ahead = 0.866, up = 0.5, run = 0.4;
                else speed = root(left * 12.5), ahead = up = 0.7071, run = 0.1;
                speed = speed * (draw(200) / 1000.0 + 0.9) * lie;
                double vx = speed * ahead, vy = speed * up, x = 0, y = 0;
                do {
                    double air = vx - wind, drag = root(air * air + vy * vy) * 0.0004;
                    vx -= air * drag;
                    vy = vy - vy * drag - 0.981;
                    x += vx * 0.1, y += vy * 0.1;
                } while (y > 0);
                x += vx * run;
                if (x > longest) longest = x;
                left = fabs(left - x);
                int luck = draw(100);
                lie = 1;
                if (left < 18) break;
                if (luck < 4) splashes++, strokes++, left += 15;
                else if (luck < 14) bunkers++, lie = 0.8;
                else if (luck < 40) lie = 0.92;
            }
            if (left < 18) {
                do strokes++, putts++, left *= draw(100) / 400.0;
                while (left > 0.25);
            }
            score += strokes;
            int over = strokes - par;
            results[over < -1 ? 0 : over > 1 ? 4 : over + 2]++;
        }
        total += score;
        if (score < lowest) lowest = score;
        if (score > highest) highest = score;
    }
    text("average "), put_float((double)total / rounds), put('\n');
    show("lowest ", lowest), show("highest ", highest), show("eagles ", results[0]), show("birdies ", results[1]);
    show("pars ", results[2]), show("bogeys ", results[3]), show("worse ", results[4]), show("putts ", putts);
    show("bunkers ", bunkers), show("in the water ", splashes), show("longest shot ", lround(longest));
}
