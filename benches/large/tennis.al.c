/* Scores N tennis matches. Four cycles decide when the server loses a point. */
#include "../twin.h"

static void row(const char *label, long value) { text(label), put_number(value), put('\n'); }

static void twin(void) {
    long n = get_number(), matches[2] = {0}, breaks = 0, deuces = 0;
    int nerve = 0, wind = 0, sun = 0, crowd = 0, server = 0;
    int points[2] = {0}, games[2] = {0}, sets[2] = {0};
    while (n) {
        if (++nerve == 7) nerve = 0;
        if (++wind == 11) wind = 0;
        if (++sun == 13) sun = 0;
        if (++crowd == 101) crowd = sun = 0;
        int slip = nerve == 2 || wind == 3 || wind == 4 || sun == 5 || sun == 9 || crowd == 50;
        int w = server ^ slip, l = !w;
        if (points[w] == 4 || (points[w] == 3 && points[l] < 3)) {
            points[0] = points[1] = 0;
            games[w]++;
            if (w != server) breaks++;
            server = !server;
            if (++wind == 11) wind = 0;
            if (games[w] == 7 || (games[w] == 6 && games[l] < 5)) {
                games[0] = games[1] = 0;
                if (++sets[w] == 2) sets[0] = sets[1] = 0, matches[w]++, n--;
            }
        } else if (points[l] == 4) {
            points[l] = 3, deuces++;
        } else if (++points[w] == 3 && points[l] == 3) {
            deuces++;
        }
    }
    row("home ", matches[0]), row("away ", matches[1]), row("breaks ", breaks), row("deuces ", deuces);
}
