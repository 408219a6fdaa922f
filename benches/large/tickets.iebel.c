/* Counts the lucky ones among the first N eight-digit tickets. */
#include "../twin.h"

static void row(const char *label, long value) { text(label), put_number(value), put('\n'); }

static void twin(void) {
    unsigned char t[8] = {0};
    long lucky = 0;
    for (long n = get_number(); n; n--) {
        if (t[0] + t[1] + t[2] + t[3] == t[4] + t[5] + t[6] + t[7]) lucky++;
        for (int i = 0; i < 8 && ++t[i] == 10; i++) t[i] = 0;
    }
    row("lucky ", lucky);
}
