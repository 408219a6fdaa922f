#include "../twin.h"
#include <string.h>

static long seed = 1086;
static int draw(int n) { return (seed = seed * 16807 % 2147483647) % n; }

static void twin(void) {
    static const char *prefix[] = {"Great ", "Little ", "Nether "};
    static const char *stem[] = {"Ash", "Bram", "Cold", "Dun", "Elder", "Fox", "Grim", "Holly"};
    static const char *mood[] = {"Green", "Drunken", "Sleeping"}, *sign[] = {" Dragon", " Goose", " Friar", " Badger"};
    static const struct { const char *ending, *trade; int people; } site[] = {
        {"ford", "tolls", 80}, {"wood", "charcoal", 25}, {"mere", "eels", 35}, {"fell", "slate", 20}, {"bury", "wool", 60}};
    long wanted = get_number(), mile = 0, souls = 0, inns = 0, biggest = 0;
    char name[32], capital[32] = "";
    while (wanted--) {
        int pick = draw(10);
        strcpy(name, pick < 3 ? prefix[pick] : "");
        strcat(name, stem[draw(8)]);
        pick = draw(5);
        strcat(name, site[pick].ending);
        int people = site[pick].people;
        while (people < 20000 && draw(100) >= 30) people = (people * 3 + 1) / 2;
        souls += people;
        if (people > biggest) biggest = people, strcpy(capital, name);
        mile += draw(12) + 1;
        text("Mile "), put_number(mile), text(": "), text(name), text(", a ");
        text(people < 100 ? "hamlet" : people < 1000 ? "village" : people < 10000 ? "town" : "city");
        text(" of "), put_number(people), text(" living on "), text(site[pick].trade), put('.');
        if (people >= 100) inns++, text(" Stay at the "), text(mood[draw(3)]), text(sign[seed % 4]), put('.');
        put('\n');
    }
    put_number(souls), text(" souls and "), put_number(inns), text(" inns.\nThe capital is ");
    text(capital), text(", with "), put_number(biggest), text(".\n");
}
