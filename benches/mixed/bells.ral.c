#include "../twin.h"

static inline void swap(char *row, int place) {
    char bell = row[place - 1];
    row[place - 1] = row[place], row[place] = bell;
}

static void twin(void) {
    char row[] = "123456";
    long leads = get_number();
    for (long lead = 1; lead <= leads; lead++) {
        for (int pairs = 6;;) {
            swap(row, 1), swap(row, 3), swap(row, 5);
            if (--pairs == 0) break;
            swap(row, 2), swap(row, 4);
        }
        if (lead % 7 == 0) text("s ");
        else if (lead % 5 == 0) swap(row, 2), text("- ");
        else swap(row, 3), text("  ");
        swap(row, 5);
        for (int i = 0; i < 6; i++) put(row[i]);
        put('\n');
    }
    text("Stand\n");
}
