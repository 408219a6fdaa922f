/* Counts words and syllables, and charts word lengths and letters. */
#include "../twin.h"

static void show(const char *label, int value) { text(label), put_number(value), put('\n'); }

static void twin(void) {
    int lengths[16] = {0}, counts[26] = {0};
    int lines = 0, words = 0, letters = 0, syllables = 0, hard = 0, capitals = 0, doubled = 0, longest = 0;
    int c, last = 0, length = 0, in_vowel = 0, beats = 0;
    do {
        c = get();
        if (c >= 'A' && c <= 'Z') {
            c += 32;
            if (!length) capitals++;
        }
        if (c >= 'a' && c <= 'z') {
            length++, counts[c - 'a']++;
            if (c == last) doubled++;
            last = c;
            int vowel = c == 'a' || c == 'e' || c == 'i' || c == 'o' || c == 'u' || c == 'y';
            if (vowel && !in_vowel) beats++;
            in_vowel = vowel;
            continue;
        }
        if (length) {
            words++, letters += length;
            if (last == 'e') beats--;
            if (beats < 1) beats = 1;
            syllables += beats;
            if (beats >= 3) hard++;
            if (length > longest) longest = length;
            lengths[length > 15 ? 15 : length]++;
            length = beats = in_vowel = last = 0;
        }
        if (c == '\n') lines++;
    } while (c >= 0);
    show("lines ", lines), show("words ", words), show("letters ", letters), show("syllables ", syllables);
    show("hard words ", hard), show("capitalised ", capitals), show("doubled letters ", doubled), show("longest ", longest);
    for (int i = 1; i <= 15; i++) put_number(i), show("\t", lengths[i]);
    int top = 1;
    for (int i = 0; i < 26; i++)
        if (counts[i] > top) top = counts[i];
    for (int i = 0; i < 26; i++) {
        put('a' + i), put('\t'), put_number(counts[i]), put('\t');
        for (int stars = counts[i] * 40 / top; stars; stars--) put('*');
        put('\n');
    }
}
