#include "../twin.h"

static void twin(void) {
    long pile = get_number(), sailors = get_number();
    for (long i = 0; i < sailors; i++) {
        pile = (pile - 1) * (sailors - 1) / sailors;
        put_number(pile), put('\n');
    }
}
