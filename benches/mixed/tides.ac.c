#include "../twin.h"
#include <math.h>

static void twin(void) {
    const double turn = 6.283185307179586;
    long days = get_number(), tick = 0, highs = 0, lows = 0, floods = 0, aground = 0, record_day = 0;
    int last = 0, rising = 1, record = 0;
    for (long day = 1; day <= days; day++) {
        int top = 0, bottom = 1000, open = 0, top_slot = 0;
        for (int slot = 0; slot < 144; slot++, tick++) {
            double h = tick / 6.0;
            int level = lround(310 + 172 * cos(h * (turn / 12.4206)) + 58 * cos(h * (turn / 12) + 0.7) +
                               33 * cos(h * (turn / 12.6583) + 2.1) + 14 * sin(h * (turn / 23.9345) + 1.3) +
                               11 * sin(h * (turn / 25.8193) + 4.4));
            if (rising && level < last) rising = 0, highs++, floods += last >= 560;
            else if (!rising && level > last) rising = 1, lows++, aground += last <= 70;
            last = level;
            if (level > top) top = level, top_slot = slot;
            if (level < bottom) bottom = level;
            if (level >= 250) open += 10;
        }
        text("Day "), put_number(day), text(": high "), put_number(top);
        text(" at "), put_number(top_slot / 6), put(':'), put_number(top_slot % 6), put('0');
        text(", low "), put_number(bottom), text(", gate open "), put_number(open), text(" min");
        if (top - bottom >= 460) text(" (springs)");
        if (top - bottom <= 260) text(" (neaps)");
        put('\n');
        if (top > record) record = top, record_day = day;
    }
    put_number(highs), text(" high waters, "), put_number(floods), text(" over the quay\n");
    put_number(lows), text(" low waters, "), put_number(aground), text(" with boats aground\n");
    text("Highest: "), put_number(record), text(" on day "), put_number(record_day), put('\n');
}
