/* Counts the ticks at which exactly two of three runners cross the line. */
#include "../twin.h"

static void show(long n) {
    for (long unit = 10000000; unit; unit /= 10) put('0' + n / unit % 10);
    put('\n');
}

static void twin(void) {
    long ticks = 0, count = 0;
    for (int c; (c = get()) >= '0';) ticks += (c - '0') * 1000000L;
    for (long t = 1; t <= ticks; t++)
        if ((t % 7 == 0) + (t % 11 == 0) + (t % 13 == 0) == 2 && ++count % 1000 == 0) show(count);
    text("Total "), show(count);
}
