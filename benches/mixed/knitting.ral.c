#include "../twin.h"

enum { WIDEST = 6 };

static void stitches(int kind, int count) {
    while (count--) put(kind);
}

static void twin(void) {
    int half = 0, step = 1;
    for (long rows = get_number(); rows > 0; rows--) {
        text("==");
        for (int repeat = 0; repeat < 5; repeat++) {
            stitches('v', WIDEST - half);
            stitches('-', 2 * half + 1);
            stitches('v', WIDEST - half + 1);
        }
        text("==\n");
        half += step;
        if (half == 0 || half == WIDEST) step = -step;
    }
    text("Cast off.\n");
}
