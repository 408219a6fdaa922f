#include "../twin.h"

static void twin(void) {
    int last = get_number(), march = 0;
    long days = 0;
    for (int year = 1583; year < last; year++) {
        int a = year % 19, b = year / 100, c = year % 100, d = b / 4, e = b % 4;
        int f = (b + 8) / 25, g = (b - f + 1) / 3, h = (19 * a + b - d - g + 15) % 30;
        int i = c / 4, k = c % 4, l = (32 + 2 * e + 2 * i - h - k) % 7, m = (a + 11 * h + 22 * l) / 451;
        int n = h + l - 7 * m + 114, month = n / 31, day = n % 31 + 1;
        days += day;
        if (month == 3) {
            march++;
            if (day == 22) text("22 March "), put_number(year), put('\n');
        }
    }
    put_float(100.0 * march / (last - 1583)), text("% in March, mean day ");
    put_float((double)days / (last - 1583)), put('\n');
}
