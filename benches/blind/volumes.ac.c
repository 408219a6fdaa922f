#include "../twin.h"
#include <string.h>

enum { WIDTH = 4096 };
static char entry[WIDTH], previous[WIDTH], best_end[WIDTH], last[WIDTH], top[3][WIDTH] = {"~", "~", "~"};

static void twin(void) {
    static const char *title[] = {"Names", "a - e", "f - k", "l - p", "q - t", "u - z"};
    long entries = 0, size[6] = {0}, run = 0, runs = 1, best_run = 0, repeats = 0;
    for (int blanks = 0; blanks < 3;) {
        int n = 0, c;
        while ((c = get()) >= 0 && c != '\n')
            if (n < WIDTH - 1) entry[n++] = c;
        entry[n] = 0;
        if (!n) {
            blanks++;
            continue;
        }
        blanks = 0, entries++;
        c = (unsigned char)entry[0];
        size[c < 'a' ? 0 : c < 'f' ? 1 : c < 'l' ? 2 : c < 'q' ? 3 : c < 'u' ? 4 : 5]++;
        int order = strcmp(entry, previous);
        repeats += order == 0;
        if (order < 0) runs++, run = 1;
        else if (++run > best_run) best_run = run, strcpy(best_end, entry);
        strcpy(previous, entry);
        if (strcmp(entry, last) > 0) strcpy(last, entry);
        for (int i = 2; i >= 0 && strcmp(entry, top[i]) < 0; i--) {
            if (i < 2) strcpy(top[i + 1], top[i]);
            strcpy(top[i], entry);
        }
    }
    put_number(entries), text(" entries\n");
    if (!entries) return;
    for (int v = 0; v < 6; v++) {
        text(title[v]), put(' ');
        for (long k = (size[v] * 200 + entries) / (2 * entries); k; k--) put('#');
        put(' '), put_number(size[v]), put('\n');
    }
    text("It opens with:\n");
    for (int i = 0; i < 3; i++) text(top[i]), put('\n');
    text("It closes with:\n"), text(last), put('\n');
    put_number(runs), text(" ascending runs, "), put_number(repeats), text(" repeats\nThe longest has ");
    put_number(best_run), text(" entries and ends with:\n"), text(best_end), put('\n');
}
