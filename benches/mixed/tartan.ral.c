#include "../twin.h"

static void twin(void) {
    static const char sett[] = "########..++++++ +++++++";
    long rows = get_number();
    for (long row = 0; row < rows; row++) {
        for (int column = 0; column < 72; column++) put((row + column) % 4 < 2 ? sett[column % 24] : sett[row % 24]);
        put('\n');
    }
}
