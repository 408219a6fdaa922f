/* A text drives a robot round a 10 by 10 room. */
#include "../twin.h"

static void twin(void) {
    static const int dx[] = {0, 1, 0, -1}, dy[] = {1, 0, -1, 0};
    int x = 4, y = 4, heading = 0, battery = 9, bumps = 0;
    for (int c; (c = get()) > 0;) switch (c) {
        case 'e': heading = (heading + 1) % 4; break;
        case 't': heading = (heading + 3) % 4; break;
        case 'o': battery += battery < 9; break;
        case ' ':
            if (battery) {
                int nx = x + dx[heading], ny = y + dy[heading];
                battery--;
                if (nx < 0 || nx > 9 || ny < 0 || ny > 9) bumps++;
                else x = nx, y = ny;
            }
            break;
        case '\n':
            put('0' + x), put(','), put('0' + y), put(' '), put("NESW"[heading]), put(' ');
            put('0' + battery), put(' '), put('0' + bumps / 10), put('0' + bumps % 10), put('\n');
            bumps = 0;
        }
}
