#include "../twin.h"

static long seed = 1832;
static int draw(int n) { return (seed = seed * 16807 % 2147483647) % n; }

static void twin(void) {
    static const char *names[] = {"caretakers", "Red", "Blue", "Red and Green", "Blue and Gold", "Red and Gold"};
    long elections = get_number(), changes = 0, alone = 0, coalitions = 0, hung = 0;
    int red = 330, blue = 320, gold = 190, green = 120, ruler = -1;
    for (long held = 1; held <= elections; held++) {
        int won[4] = {0};
        for (int district = 0; district < 20; district++) {
            int v[4], n[4] = {1, 1, 1, 1};
            v[0] = draw(200) + red, v[1] = draw(200) + blue, v[2] = draw(150) + gold, v[3] = draw(150) + green;
            if (district <= 7) v[0] += 60, v[3] += 30;
            else v[1] += 40;
            int all = v[0] + v[1] + v[2] + v[3];
            if (v[2] * 10 <= all) v[2] = 0;
            if (v[3] * 10 <= all) v[3] = 0;
            double q[4] = {v[0], v[1], v[2], v[3]};
            for (int seats = district % 5 + 6; seats; seats--) {
                int top = 0;
                for (int p = 1; p < 4; p++)
                    if (q[p] > q[top]) top = p;
                won[top]++;
                q[top] = (double)v[top] / ++n[top];
            }
        }
        int before = ruler;
        if (won[0] > 80) ruler = 1, alone++, red -= 60, blue += 30;
        else if (won[1] > 80) ruler = 2, alone++, blue -= 60, red += 30;
        else if (won[0] + won[3] > 80) ruler = 3, coalitions++, red -= 20, green -= 12, blue += 20, gold += 9;
        else if (won[1] + won[2] > 80) ruler = 4, coalitions++, blue -= 20, gold -= 12, red += 20, green += 9;
        else if (won[0] + won[2] > 80) ruler = 5, coalitions++, red -= 10, gold -= 15, green += 15;
        else ruler = 0, hung++, red += 5, blue += 5;
        changes += ruler != before;
        if (red <= 150) red = 260;
        if (blue <= 150) blue = 260;
        if (red >= 700) red = 400;
        if (blue >= 700) blue = 400;
        if (gold <= 20) gold = 200;
        if (green <= 20) green = 140;
        if (green >= 300) green = 100;
        if (gold >= 300) gold = 150;
        put_number(held), text(": ");
        for (int p = 0; p < 4; p++) put_number(won[p]), put(p < 3 ? '-' : ' ');
        text(names[ruler]), put('\n');
    }
    put_number(alone), text(" majorities, "), put_number(coalitions), text(" coalitions, ");
    put_number(hung), text(" hung, "), put_number(changes), text(" changes of government\n");
}
