#include "../twin.h"

static int is_prime(int n) {
    if (n < 4) return n > 1;
    if (n % 2 == 0 || n % 3 == 0) return 0;
    for (int d = 5; d * d <= n; d += 6)
        if (n % d == 0 || n % (d + 2) == 0) return 0;
    return 1;
}

static void twin(void) {
    int limit = get_number(), record = 0;
    long total = 0;
    text("Goldbach: record least primes\n");
    for (int n = 6; n <= limit; n += 2) {
        int p = 3;
        while (!is_prime(p) || !is_prime(n - p)) p += 2;
        total += p;
        if (p > record) record = p, put_number(n), text(" = "), put_number(p), text(" + "), put_number(n - p), put('\n');
    }
    text("Sum of the least primes: "), put_number(total);
    text("\nLemoine: record least doubled primes\n");
    record = total = 0;
    for (int n = 7; n <= limit; n += 2) {
        int q = 2;
        while (!is_prime(q) || !is_prime(n - 2 * q)) q++;
        total += q;
        if (q > record) record = q, put_number(n), text(" = "), put_number(n - 2 * q), text(" + 2 * "), put_number(q), put('\n');
    }
    text("Sum of the doubled primes: "), put_number(total);
    text("\nLegendre: record counts between squares\n");
    record = 0;
    for (int n = 1, top; (top = (n + 1) * (n + 1)) <= limit; n++) {
        int count = 0;
        for (int k = n * n; k < top; k++) count += is_prime(k);
        if (count > record) record = count, put_number(count), text(" below "), put_number(top), put('\n');
    }
}
