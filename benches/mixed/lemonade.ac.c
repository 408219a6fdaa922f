#include "../twin.h"

enum weather { SUNNY, CLOUDY, HOT };

static long seed = 1979;

static int roll(int sides) {
    seed = seed * 16807 % 2147483647;
    return seed % sides;
}

static void twin(void) {
    static const int batch[] = {40, 20, 70};
    static const double thirst[] = {1, 0.6, 2};
    long summers = get_number(), record = 0, record_summer = 0, failures = 0;
    for (long summer = 1; summer <= summers; summer++) {
        int cash = 200, price = 10, sold = 0, wasted = 0, storms = 0, day;
        for (day = 1; day <= 90; day++) {
            int cost = day < 15 ? 2 : day < 61 ? 4 : 5;
            if (cash < cost) break;
            int sky = roll(10);
            enum weather weather = sky < 6 ? SUNNY : sky < 8 ? CLOUDY : HOT;
            int glasses = batch[weather];
            int signs = cash < 300 ? 0 : cash < 1000 ? 1 : 3;
            cash -= signs * 15;
            while (glasses * cost > cash) glasses--;
            cash -= glasses * cost;
            if (weather == CLOUDY && roll(4) == 0) {
                storms++;
                wasted += glasses;
                continue;
            }
            double wanted = 3000.0 / price / price * thirst[weather] * (root(signs) * 0.4 + 1);
            int demand = (int)(wanted + roll(11) + 0.5);
            if (demand >= glasses) {
                sold += glasses;
                cash += glasses * price;
                price++;
            } else {
                sold += demand;
                wasted += glasses - demand;
                cash += demand * price;
                if (glasses - demand >= 8 && price >= 7) price--;
            }
        }
        text("Summer "), put_number(summer), text(": ");
        if (day <= 90) {
            failures++;
            text("bankrupt on day "), put_number(day), put('\n');
            continue;
        }
        put_number(sold), text(" sold, "), put_number(wasted), text(" poured away, ");
        put_number(storms), text(" storms, $"), put_number(cash / 100), put('.');
        put('0' + cash / 10 % 10), put('0' + cash % 10), put('\n');
        if (cash > record) record = cash, record_summer = summer;
    }
    text("Best was summer "), put_number(record_summer), text(" with "), put_number(record);
    text(" cents. "), put_number(failures), text(" stands failed.\n");
}
