#include "../twin.h"

static void bottles(long n) { put_number(n), text(n == 1 ? " bottle" : " bottles"); }

static void twin(void) {
    long stock = get_number();
    for (long n = stock;;) {
        bottles(n), text(" of beer on the wall, "), bottles(n), text(" of beer.\n");
        if (--n == 0) break;
        text(n % 24 ? "Take one down and pass it around, " : "Take one down and throw out the crate, ");
        bottles(n), text(" of beer on the wall.\n\n");
    }
    text("Take it down and pass it around, no more bottles of beer on the wall.\n\n");
    text("Go to the store and buy "), put_number(stock), text(" more.\n");
}
