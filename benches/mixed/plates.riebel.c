#include "../twin.h"

static int after(int letter) {
    letter++;
    return letter == 'I' || letter == 'O' || letter == 'U' ? letter + 1 : letter;
}

static void twin(void) {
    int stop = get();
    for (int series = 'A'; series != stop; series = after(series))
        for (int third = 'A'; third <= 'Z'; third = after(third))
            for (int fourth = 'A'; fourth <= 'Z'; fourth = after(fourth))
                for (int n = 1; n <= 999; n++) {
                    put('A'), put(series), put('-');
                    put('0' + n / 100), put('0' + n / 10 % 10), put('0' + n % 10);
                    put('-'), put(third), put(fourth), put('\n');
                }
}
