#include "../twin.h"

static void twin(void) {
    long years = get_number();
    for (long year = 1; year <= years; year++) {
        int predators = (year % 4 == 0) + (year % 6 == 0), broods = (year % 13 == 0) + (year % 17 == 0);
        if (broods == 1) put("oxX"[predators]);
        else if (broods == 2) text(predators ? " both broods, and a feast\n" : " both broods\n");
    }
    put('\n');
}
