/* Prints the two halves of the Adler-32 checksum of the input. */
#include <stdio.h>

int main(void) {
    unsigned a = 1, b = 0;
    int c;
    while ((c = getchar_unlocked()) != EOF) {
        a = (a + c) % 65521;
        b = (b + a) % 65521;
    }
    printf("%u %u\n", b, a);
    return 0;
}
