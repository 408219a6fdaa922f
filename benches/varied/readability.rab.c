/* Counts the lines, words and syllables of a text, and gives its reading ease with a line taken as a sentence. */
#include <stdio.h>

static const char is_vowel[128] = {['a'] = 1, ['e'] = 1, ['i'] = 1, ['o'] = 1, ['u'] = 1, ['y'] = 1};

int main(void) {
    int c, length = 0, groups = 0, vowel = 0, last = 0;
    int lines = 0, words = 0, letters = 0, syllables = 0, hard = 0, longest = 0;
    do {
        c = getchar_unlocked();
        if (c >= 'A' && c <= 'Z') c += 32;
        if (c >= 'a' && c <= 'z') {
            int v = is_vowel[c];
            groups += v > vowel;
            vowel = v;
            last = c;
            length++;
            continue;
        }
        if (length) {
            letters += length;
            if (length > longest) longest = length;
            if (last == 'e') groups--;
            if (groups < 1) groups = 1;
            syllables += groups;
            if (groups > 2) hard++;
            words++;
            length = groups = vowel = 0;
        }
        if (c == '\n') lines++;
    } while (c != EOF);
    printf("%d lines, %d words, %d letters\n", lines, words, letters);
    printf("%d syllables, %d hard words, longest %d\n", syllables, hard, longest);
    if (words && lines) printf("reading ease %d\n", 207 - words / lines - 85 * syllables / words);
    return 0;
}
