#include "../twin.h"

static void twin(void) {
    long speed = get_number(), wheel = get_number(), ratios[3];
    for (int i = 0; i < 3; i++) ratios[i] = get_number();
    for (; speed > 0; speed--) {
        put_number(speed);
        for (int i = 0; i < 3; i++) put(' '), put_number(speed * wheel / ratios[i]);
        put('\n');
    }
}
