/* The yield to maturity of a 4.5% bond at a range of prices and terms, by bisection. */
#include <stdio.h>
int main(void) {
    int prices;
    if (scanf("%d", &prices) != 1) return 1;
    for (int years = 1; years <= 30; years++) {
        double total = 0, highest = -1;
        for (int i = 0; i < prices; i++) {
            double price = 40.0 * i / prices + 62, low = 0, high = 1, rate;
            do {
                rate = (low + high) / 2;
                double value = 100;
                for (int y = 0; y < years; y++) value = (value + 4.5) / (rate + 1);
                if (value > price) low = rate; else high = rate;
            } while (high - low > 1e-9);
            total += rate;
            if (rate >= highest) highest = rate;
        }
        printf("%d years: mean %g%%, highest %g%%\n", years, total / prices * 100, highest * 100);
    }
}
