#include "../twin.h"

static long seed = 1212;

static int pick(int n) {
    seed = seed * 16807 % 2147483647;
    return seed % n;
}

static void twin(void) {
    static const char *const elements[] = {"Fire", "Earth", "Air", "Water"};
    static const char *const who[] = {"A stranger", "An old friend", "The moon", "A letter", "Your cat"};
    static const char *const does[] = {" brings ", " hides ", " asks for "};
    static const char *const what[] = {"money", "news", "trouble", "cake"};
    long days = get_number();
    for (long day = 1; day <= days; day++) {
        text("Day "), put_number(day), put('\n');
        for (int e = 0; e < 4; e++) {
            text(elements[e]), text(": "), text(who[pick(5)]), text(does[pick(3)]);
            int thing = pick(4);
            text(what[thing]);
            if (thing == 2) text(". Stay in bed");
            else text(". Lucky number "), put_number(pick(49) + 1);
            text(".\n");
        }
    }
}
