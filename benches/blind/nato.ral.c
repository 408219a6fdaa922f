#include "../twin.h"

static void twin(void) {
    static const char *word[] = {
        "Alfa", "Bravo", "Charlie", "Delta", "Echo", "Foxtrot", "Golf", "Hotel", "India",
        "Juliett", "Kilo", "Lima", "Mike", "November", "Oscar", "Papa", "Quebec", "Romeo",
        "Sierra", "Tango", "Uniform", "Victor", "Whiskey", "Xray", "Yankee", "Zulu"};
    for (int c; (c = get_or_zero());) {
        if (c == '\n') text("(new line)");
        else if (c == ' ') text("(new word)");
        else {
            unsigned letter = (c | 32) - 'a';
            put(c);
            if (letter < 26) text(" as in "), text(word[letter]), text(", I say again, "), text(word[letter]), text(". Over.");
        }
        put('\n');
    }
}
