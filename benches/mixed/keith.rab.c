#include "../twin.h"

static int keith(int n) {
    int terms[10], count = 0, sum = 0;
    for (int rest = n; rest; rest /= 10) sum += terms[count++] = rest % 10;
    while (sum < n) {
        int carried = sum;
        for (int i = 0; i < count; i++) {
            int older = terms[i];
            terms[i] = carried;
            carried = older;
        }
        sum += sum - carried;
    }
    return sum == n;
}

static void twin(void) {
    int last = get_number();
    for (int n = 10; n <= last; n++)
        if (keith(n)) put_number(n), text(" is a Keith number\n");
}
