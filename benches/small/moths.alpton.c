/* A moth population under the logistic rule, in a wood that holds 500. Input: generations, start, growth in percent. */
#include <stdio.h>
int main(void) {
    long generations, moths, growth;
    if (scanf("%ld %ld %ld", &generations, &moths, &growth) != 3) return 1;
    while (generations-- > 0) moths = moths * (500 - moths) * growth / 50000;
    printf("%ld\n", moths);
}
