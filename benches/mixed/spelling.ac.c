/* Spells the numbers from 1 to N in English words. */
#include "../twin.h"

static const char *const ones[] = {"", "one", "two", "three", "four", "five", "six", "seven", "eight", "nine", "ten",
    "eleven", "twelve", "thirteen", "fourteen", "fifteen", "sixteen", "seventeen", "eighteen", "nineteen"};
static const char *const tens[] = {"", "", "twenty", "thirty", "forty", "fifty", "sixty", "seventy", "eighty", "ninety"};

static void group(int n) {
    if (n >= 100) {
        text(ones[n / 100]), text(" hundred");
        if ((n %= 100) == 0) return;
        text(" and ");
    }
    if (n >= 20) {
        text(tens[n / 10]);
        if ((n %= 10) == 0) return;
        put('-');
    }
    text(ones[n]);
}

static void twin(void) {
    static const char *const scale[] = {" million", " thousand", ""};
    long last = get_number();
    for (long n = 1; n <= last; n++) {
        int part[] = {n / 1000000, n / 1000 % 1000, n % 1000}, started = 0;
        for (int i = 0; i < 3; i++) {
            if (!part[i]) continue;
            if (started++) put(' ');
            group(part[i]), text(scale[i]);
        }
        put('\n');
    }
}
