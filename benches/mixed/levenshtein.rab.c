/* Takes the first 40 bytes as a pattern, and prints the edit distance to it of each later line. */
#include "../twin.h"

static void twin(void) {
    int pattern[40], row[41], m = 0, c;
    while (m < 40 && (c = get()) > 0) pattern[m++] = c;
    for (;;) {
        for (int j = 0; j <= m; j++) row[j] = j;
        while ((c = get()) != '\n') {
            if (c <= 0) return;
            int diagonal = row[0]++;
            for (int j = 1; j <= m; j++) {
                int best = diagonal + (pattern[j - 1] != c);
                if (row[j - 1] + 1 < best) best = row[j - 1] + 1;
                if (row[j] + 1 < best) best = row[j] + 1;
                diagonal = row[j], row[j] = best;
            }
        }
        put_number(row[m]), put('\n');
    }
}
