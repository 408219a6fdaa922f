#include "../twin.h"

static void twin(void) {
    static const int sizes[] = {1000, 900, 500, 400, 100, 90, 50, 40, 10, 9, 5, 4, 1};
    static const char *const names[] = {"M", "CM", "D", "CD", "C", "XC", "L", "XL", "X", "IX", "V", "IV", "I"};
    int n = 1;
    for (long count = get_number(); count > 0; count--) {
        n = (n * 37 + 11) % 3999;
        int left = n + 1, size = 3;
        char roman[32] = " = ";
        put_number(left);
        for (int k = 0; k < 13; k++)
            for (; left >= sizes[k]; left -= sizes[k])
                for (const char *s = names[k]; *s; s++) roman[size++] = *s;
        roman[size] = 0;
        text(roman), put('\n');
    }
}
