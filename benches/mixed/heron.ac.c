#include "../twin.h"

static void twin(void) {
    long limit = get_number(), found = 0;
    for (long a = 1; a <= limit; a++)
        for (long b = 1; b <= a; b++)
            for (long c = a - b + 1; c <= b; c++) {
                double s = (a + b + c) / 2.0, square = s * (s - a) * (s - b) * (s - c);
                long area = root(square) + 0.5;
                if (area * area != square) continue;
                found++;
                put_number(a), put(' '), put_number(b), put(' '), put_number(c);
                text(" area "), put_number(area), put('\n');
            }
    put_number(found), text(" triangles\n");
}
