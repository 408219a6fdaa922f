#include "../twin.h"

static void twin(void) {
    for (int days = get_number(); days; days--)
        for (int h = 0; h < 24; h++)
            for (int m = 0; m < 60; m++)
                for (int s = 0; s < 60; s++) {
                    put('0' + h / 10), put('0' + h % 10), put(':'), put('0' + m / 10), put('0' + m % 10), put(':');
                    put('0' + s / 10), put('0' + s % 10), put('\n');
                }
}
