#include "../twin.h"
#include <math.h>

static void twin(void) {
    int n = get_number(), a = 0, b = 1, c = 1, d = n, top = 0, bottom = 1;
    long terms = 1, odd = 1;
    double nearest = 1;
    do {
        int k = (n + b) / d, e = k * c - a, f = k * d - b;
        a = c, b = d, c = e, d = f;
        terms++, odd += b % 2;
        double gap = fabs((double)a / b - 0.14159265358979);
        if (gap <= nearest) nearest = gap, top = a, bottom = b;
    } while (a < b);
    put_number(terms), text(" terms, "), put_number(odd), text(" with an odd denominator\n");
    text("pi is about 3 + "), put_number(top), put('/'), put_number(bottom), put('\n');
}
