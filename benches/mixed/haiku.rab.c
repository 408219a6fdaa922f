#include "../twin.h"

static void twin(void) {
    static const char vowels[256] = {['a'] = 1, ['e'] = 1, ['i'] = 1, ['o'] = 1, ['u'] = 1};
    int last = 0, in_vowel = 0, letters = 0, word = 0, line = 0, back1 = 0, back2 = 0;
    int lines = 0, total = 0, found = 0, long_words = 0;
    for (int c; (c = get_or_zero());) {
        if (c >= 'A') {
            last = c < 'a' ? c + 32 : c;
            int vowel = vowels[last] || (last == 'y' && letters);
            word += vowel && !in_vowel;
            in_vowel = vowel, letters++;
            continue;
        }
        if (letters) {
            word -= last == 'e';
            line += word < 1 ? 1 : word;
            long_words += word > 2;
            word = letters = in_vowel = 0;
        }
        if (c != '\n') continue;
        lines++, total += line;
        if (line == 5 && back1 == 7 && back2 == 5) found++, text("Haiku ends at line "), put_number(lines), put('\n');
        back2 = back1, back1 = line, line = 0;
    }
    put_number(found), text(" haiku in "), put_number(lines), text(" lines\n");
    put_number(total), text(" syllables, "), put_number(long_words), text(" long words\n");
}
