/* A car park of 24 bays, in steps of ten minutes. */
#include "../twin.h"

static void twin(void) {
    int days = get_number(), seed = 1, bays[24] = {0};
    int used = 0, parked = 0, refused = 0, takings = 0, fines = 0;
    for (int day = 1; day <= days; day++) {
        for (int tick = 0; tick < 144; tick++) {
            for (int i = 0; i < 24; i++)
                if (bays[i]) bays[i]--;
            int chance = tick < 42 ? 10 : tick < 84 ? 95 : tick < 114 ? 65 : 25;
            seed = (seed * 75 + 74) % 65537;
            if (seed % 100 >= chance) continue;
            seed = (seed * 75 + 74) % 65537;
            int stay = seed % 18 + 1 + (tick < 66 ? 30 : 0), bay = 0;
            while (bay < 24 && bays[bay]) bay++;
            if (bay == 24) {
                refused++;
                continue;
            }
            bays[bay] = stay, parked++, used += bay;
            if (stay <= 3) continue;
            int fee = (stay + 5) / 6 * 2;
            if (fee > 12) fee = 12;
            if (seed % 23) takings += fee;
            else fines++, takings += 30;
        }
        if (day % 1000 == 0) {
            text("Day "), put_number(day), text(": parked "), put_number(parked);
            text(", refused "), put_number(refused), text(", fines "), put_number(fines);
            text(", takings "), put_number(takings), text(", mean bay "), put_number(used / parked + 1), put('\n');
            parked = refused = fines = takings = used = 0;
        }
    }
}
