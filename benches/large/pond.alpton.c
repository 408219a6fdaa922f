/* Follows the food chain of a pond for N years of changing weather. */
#include "../twin.h"

static void row(const char *label, long value) { text(label), put_number(value), put('\n'); }

static void twin(void) {
    long sky = 123456789, algae = 5000, fleas = 800, perch = 120, pike = 20, peak = 1, lean = 0, blooms = 0;
    for (long n = get_number(); n; n--) {
        sky = sky * 17 / 11 + 1;
        if (sky >= 1000000000) sky /= 2;
        long rain = (sky % 3 ? 1 : 2) * (sky % 7 ? 1 : 2);
        algae = algae * (rain * 4 + 20) / (algae / 1000 + 10) * 20 / (fleas / 100 + 20) + 9;
        fleas = fleas * (algae / 500 + 6) / (fleas / 400 + 12) * 20 / (perch / 20 + 20) + 5;
        perch = perch * (fleas / 100 + 8) / (perch / 100 + 12) * 20 / (pike / 5 + 20) + 2;
        pike = pike * (perch / 20 + 12) / (pike / 20 + 18) + 1;
        if (sky % 19 == 0) perch /= 2, pike /= 3; /* a hard winter */
        perch++, pike++;
        if (perch > peak) peak = perch;
        if (perch < 100) lean++;
        if (algae >= 9000) blooms++;
    }
    row("algae ", algae), row("fleas ", fleas), row("perch ", perch), row("pike ", pike);
    row("most perch ", peak), row("lean years ", lean), row("blooms ", blooms);
}
