/* Plays tennis games point by point, calling the score, for servers of rising skill. */
#include <stdio.h>
int main(void) {
    int games;
    long seed = 1877;
    if (scanf("%d", &games) != 1) return 1;
    for (int skill = 40; skill < 80; skill += 5) {
        int held = 0, deuces = 0;
        for (int played = 0; played < games; played++) {
            int mine = 0, yours = 0;
            enum { PLAY, HELD, BROKEN } call = PLAY;
            while (call == PLAY) {
                seed = seed * 48271 % 2147483647;
                if (seed % 100 < skill) mine++; else yours++;
                int lead = mine - yours;
                if (lead == 0 && mine >= 3) deuces++;
                else if (lead > 1 && mine >= 4) call = HELD;
                else if (lead < -1 && yours >= 4) call = BROKEN;
            }
            if (call == HELD) held++;
        }
        printf("%d%% of points: %d games held, %d deuces\n", skill, held, deuces);
    }
}
