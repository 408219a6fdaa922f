#include "../twin.h"

static void money(const char *label, long amount) {
    text(label), put('$'), put_number(amount / 100), put('.');
    put('0' + amount % 100 / 10), put('0' + amount % 10);
}

static void twin(void) {
    long staff = get_number(), seed = 31337;
    long allgross = 0, alltax = 0, allpension = 0, allnet = 0, allovertime = 0, sickdays = 0, best = 0, bestid = 0;
    for (long id = 1; id <= staff; id++) {
        seed = seed * 16807 % 2147483647;
        int grade = seed % 10, service = seed % 23, children = seed % 3, rate;
        const char *job;
        if (grade < 4) job = "packer ", rate = 1450;
        else if (grade < 7) job = "driver ", rate = 1900;
        else if (grade < 9) job = "fitter ", rate = 2575;
        else job = "foreman", rate = 3400;
        rate += service * 35;

        int hours = 0, overtime = 0, allowance = 0;
        for (int day = 1; day <= 7; day++) {
            seed = seed * 16807 % 2147483647;
            int roll = seed % 100, shift = seed % 7 + 5;
            if (day > 5) {
                if (roll <= 14) overtime += shift;
            } else if (roll < 4) {
                sickdays++, hours += 6;
            } else {
                if (roll >= 85) allowance += 1250;
                if (shift > 8) overtime += shift - 8, shift = 8;
                hours += shift;
            }
        }
        int gross = hours * rate + (overtime * rate * 3 + 1) / 2 + allowance;

        int pension = service < 2 ? 0 : (gross * 5 + 50) / 100;
        if (pension > 7500) pension = 7500;
        int taxable = gross - pension - 24000 - children * 4500, tax = 0;
        if (taxable > 90000) tax += (taxable - 90000) * 42, taxable = 90000;
        if (taxable > 35000) tax += (taxable - 35000) * 28, taxable = 35000;
        if (taxable > 0) tax += taxable * 15;
        tax = (tax + 50) / 100;
        int net = gross - pension - tax;

        allgross += gross, alltax += tax, allpension += pension, allnet += net, allovertime += overtime;
        if (net > best) best = net, bestid = id;
        put_number(id), put(' '), text(job), put(' '), put_number(hours), put('+'), put_number(overtime), put('h');
        money(" gross ", gross), money(" pension ", pension), money(" tax ", tax), money(" net ", net), put('\n');
    }
    money("gross ", allgross), money("\npension ", allpension), money("\ntax ", alltax), money("\nnet ", allnet);
    text("\novertime hours "), put_number(allovertime), text(", sick days "), put_number(sickdays);
    text(", best paid "), put_number(bestid), put('\n');
}
