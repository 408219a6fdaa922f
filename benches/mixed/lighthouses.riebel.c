#include "../twin.h"

static void twin(void) {
    int weeks = get_number(), period[3], phase[3] = {0};
    for (int i = 0; i < 3; i++) period[i] = get_number();
    for (int day = 1; day <= weeks * 7; day++) {
        int dark = 0;
        for (int second = 0; second < 86400; second++) {
            int lit = 0;
            for (int i = 0; i < 3; i++) {
                lit += phase[i] < 4;
                if (++phase[i] == period[i]) phase[i] = 0;
            }
            dark += !lit;
        }
        put(' ');
        for (int unit = 10000; unit; unit /= 10) put('0' + dark / unit % 10);
        if (day % 7 == 0) put('\n');
    }
}
