#include "../twin.h"

static void twin(void) {
    long hours = get_number(), level = get_number(), share = get_number(), whole = get_number();
    for (; hours > 0; hours--) {
        level = level * share / whole + 3;
        put_number(level), put('\n');
    }
}
