/* A rain barrel waters a garden, hour by hour; prints the cans poured each day, and overflows. */
#include "../twin.h"

static void twin(void) {
    long days = get_number(), size = get_number(), water = 0;
    int rain = 0, front = 61, shower = 37;
    for (long day = 1; day <= days; day++) {
        int poured = 0, spilt = 0;
        for (int hour = 0; hour < 24; hour++) {
            if (!--front) front = 61, rain += 9;
            if (!--shower) shower = 37, rain += 2;
            if (rain) {
                rain--;
                if (water < size) water++;
                else spilt = 1;
            } else if (hour == 6 || hour == 19) {
                for (int thirst = hour == 6 ? 2 : 4; thirst && water; thirst--) water--, poured++;
            }
        }
        put('0' + poured);
        if (spilt) put('!');
        if (day % 7 == 0) put('\n');
    }
}
