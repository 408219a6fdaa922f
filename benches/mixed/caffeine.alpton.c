#include "../twin.h"

static void twin(void) {
    static const int cups[24] = {[7] = 95, [10] = 63, [15] = 40};
    long days = get_number(), keep = get_number(), level = 0;
    for (long day = 1; day <= days; day++) {
        put_number(day), put(' ');
        for (int hour = 0; hour < 24; hour++) {
            level = (level + cups[hour]) * keep / 1000;
            if (hour == 11) put_number(level), put(' ');
            if (hour == 22) put_number(level), put('\n');
        }
    }
}
