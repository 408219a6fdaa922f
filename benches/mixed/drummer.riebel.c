#include "../twin.h"

static void twin(void) {
    long bars = get_number(), beat = 0;
    for (long bar = 0; bar < bars; bar++) {
        int fill = bar % 8 == 7;
        put('|');
        for (int step = 0; step < (fill ? 12 : 16); step++, beat++) {
            if (beat % 4 == 0) put(beat % 7 == 0 ? 'X' : 'B');
            else if (beat % 7 == 0) put('S');
            else if (beat % 5 == 0) put('o');
            else put(beat % 3 == 0 ? 'x' : '-');
        }
        if (fill) text("ttTT");
        if (bar % 4 == 3) text("|\n");
    }
}
