#include "../twin.h"

static void twin(void) {
    long loans = get_number();
    for (long i = 0; i < loans; i++) {
        long dollars = i % 400 * 1000 + 50000, balance = dollars * 100, cost = 0;
        double rate = i % 57 / 8.0 + 1.5, monthly = rate / 1200;
        long payment = balance * monthly + (double)balance / (i % 900 + 300) + 0.5;
        int months = 0;
        do {
            long interest = balance * monthly + 0.5;
            cost += interest;
            balance += interest - payment;
            months++;
        } while (balance > 0);
        text("$"), put_number(dollars), text(" at "), put_float(rate), text("%: ");
        put_number(months / 12), text(" years "), put_number(months % 12), text(" months, interest $");
        put_number(cost / 100), text(cost % 100 < 10 ? ".0" : "."), put_number(cost % 100), put('\n');
    }
}
