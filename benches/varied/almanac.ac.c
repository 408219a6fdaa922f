/* Walks the calendar for n years from 2001, counting working days, Fridays the 13th and other curiosities. */
#include <stdio.h>

static int month_length(int year, int month) {
    if (month == 2) return year % 4 == 0 && (year % 100 != 0 || year % 400 == 0) ? 29 : 28;
    return month == 4 || month == 6 || month == 9 || month == 11 ? 30 : 31;
}

static int is_holiday(int month, int day, int weekday) {
    if (weekday == 1 && ((month == 5 && day > 24) || (month == 9 && day < 8))) return 1;
    if (weekday == 4 && month == 11 && day >= 22 && day < 29) return 1;
    int date = month * 100 + day;
    return date == 101 || date == 704 || date == 1225;
}

int main(void) {
    int n, weekday = 1;
    double moon = 6.1;
    long working = 0, holidays = 0, unlucky = 0, spooky = 0, gap = 0, longest = 0, longyears = 0, fives = 0;
    if (scanf("%d", &n) != 1) return 1;
    for (int year = 2001; year < 2001 + n; year++) {
        int thursdays = 0;
        for (int month = 1; month <= 12; month++) {
            int length = month_length(year, month);
            if (length == 31 && weekday == 5) fives++;
            for (int day = 1; day <= length; day++) {
                gap++;
                if (weekday == 4) thursdays++;
                if (weekday == 5 && day == 13) {
                    unlucky++;
                    if (gap > longest) longest = gap;
                    gap = 0;
                    if (moon >= 14.25 && moon <= 15.25) spooky++;
                }
                if (weekday <= 5) {
                    if (is_holiday(month, day, weekday)) holidays++;
                    else working++;
                }
                moon += 1;
                if (moon >= 29.530588) moon -= 29.530588;
                if (++weekday > 7) weekday = 1;
            }
        }
        if (thursdays == 53) longyears++;
    }
    printf("%ld working days, %ld holidays\n", working, holidays);
    printf("%ld Fridays the 13th, %ld at full moon, at most %ld days apart\n", unlucky, spooky, longest);
    printf("%ld months of five weekends, %ld years of 53 weeks\n", fives, longyears);
    return 0;
}
