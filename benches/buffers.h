/* Buffered bytes in and out. */
#include <stdio.h>
#include <unistd.h>

static unsigned char in[1 << 16], out[1 << 16];
static size_t in_at, in_end, out_at;

static void flush(void) { fwrite(out, 1, out_at, stdout), out_at = 0; }

static inline void put(int c) {
    if (out_at == sizeof out) flush();
    out[out_at++] = c;
}

static inline int get(void) {
    if (in_at == in_end) {
        ssize_t n = read(0, in, sizeof in);
        if (n <= 0) return -1;
        in_at = 0, in_end = n;
    }
    return in[in_at++];
}
