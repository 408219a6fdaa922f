#include "../twin.h"

enum { LION = 0, GRIFFIN = 5 };

static long seed = 1066;

static int roll(int sides) {
    seed = seed * 48271 % 2147483647;
    return seed % sides;
}

static const char *tincture(int metal) {
    static const char *const metals[] = {"or", "argent"};
    static const char *const colours[] = {"gules", "azure", "vert", "sable", "purpure"};
    return metal ? metals[roll(2)] : colours[roll(5)];
}

static void twin(void) {
    static const char *const heads[] = {"Ash", "Black", "Raven", "Thorn", "Wolver", "Stan"};
    static const char *const tails[] = {"ford", "bury", "wick", "combe"};
    static const char *const ordinaries[] = {"a fess ", "a bend ", "a chevron ", "a pale ", "a saltire "};
    static const char *const counts[] = {"a ", "two ", "three ", "four "};
    static const char *const charges[] = {"lion", "martlet", "mullet", "crescent", "rose", "griffin"};
    long knights = get_number(), lions = 0;
    for (long knight = 1; knight <= knights; knight++) {
        put_number(knight), text(". "), text(heads[roll(6)]), text(tails[roll(4)]), text(" bears ");
        int metal = roll(5) <= 1, count;
        text(tincture(metal)), text(", ");
        const char *last = NULL;
        int ordinary = roll(8);
        if (ordinary <= 4) {
            last = tincture(!metal);
            text(ordinaries[ordinary]), text(last), text(" between ");
            count = roll(3) + 2;
        } else {
            count = roll(3) + 1;
        }
        int charge = roll(6);
        text(counts[count - 1]), text(charges[charge]);
        if (count > 1) put('s');
        if (charge == LION) lions += count, text(" rampant");
        if (charge == GRIFFIN) text(" segreant");
        const char *tint = tincture(!metal);
        put(' '), text(tint == last ? "of the same" : tint), text(".\n");
    }
    text("There are "), put_number(lions), text(" lions in the roll.\n");
}
