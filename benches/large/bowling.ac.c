#include "../twin.h"
#include <string.h>

static void twin(void) {
    long games = get_number(), seed = 300, total = 0;
    int best = -1;
    char sheet[40], bestsheet[40] = "";
    for (long game = 0; game < games; game++) {
        int length = 0, score = 0, frame = 1, bonus = 0, later = 0, standing = 10, ball = 1;
        while (frame <= 10 || bonus) {
            seed = seed * 16807 % 2147483647;
            int pins = seed % 14;
            if (pins > standing) pins = standing;
            score += pins * (bonus + (frame <= 10));
            bonus = later, later = 0;
            standing -= pins;
            if (standing) {
                sheet[length++] = pins ? '0' + pins : '-';
                if (ball == 1) {
                    ball = 2;
                    continue;
                }
            } else {
                sheet[length++] = ball == 1 ? 'X' : '/';
                if (frame <= 10) bonus++, later = ball == 1;
            }
            if (frame < 10) sheet[length++] = ' ';
            frame++, standing = 10, ball = 1;
        }
        sheet[length] = 0;
        text(sheet), text(" = "), put_number(score), put('\n');
        total += score;
        if (score >= best) best = score, strcpy(bestsheet, sheet);
    }
    text("total "), put_number(total), text(", best "), put_number(best), text(": "), text(bestsheet), put('\n');
}
