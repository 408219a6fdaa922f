#include "../twin.h"

static void twin(void) {
    char line[1024];
    int length = 0;
    for (int c; (c = get()) > 0;) {
        if (c != '\n') {
            line[length++] = c;
            continue;
        }
        for (int i = 0; i < length; i += 4) put(line[i]);
        for (int i = 1; i < length; i += 2) put(line[i]);
        for (int i = 2; i < length; i += 4) put(line[i]);
        put('\n');
        length = 0;
    }
}
