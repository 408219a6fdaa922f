/* Two bots play matches of rock, paper, scissors, first to nine. */
#include "../twin.h"

static void twin(void) {
    static const int after_loss[3] = {1, 0, 1};
    int ann = 0, bob = 1, whim = 7, mood = 11, itch = 53;
    for (long matches = get_number(); matches > 0; matches--) {
        int ann_wins = 0, bob_wins = 0;
        while (ann_wins < 9 && bob_wins < 9) {
            if (!--whim) whim = 7, ann = (ann + 1) % 3;
            if (!--mood) mood = 11, bob = (bob + 1) % 3;
            if (!--itch) itch = 53, ann = (ann + 1) % 3;
            int beats = (ann + 1) % 3;
            if (bob == ann) ann = (ann + 2) % 3;
            else if (bob == beats) bob_wins++, ann = after_loss[ann];
            else ann_wins++;
            bob = beats;
        }
        text(ann_wins == 9 ? "Ann " : "Bob ");
        put('0' + ann_wins), put('-'), put('0' + bob_wins), put('\n');
    }
}
