/* Scores a text as Scrabble: each line is a game between two players. */
#include "../twin.h"

static void twin(void) {
    static const int tile[] = {1, 3, 3, 2, 1, 4, 2, 4, 1, 8, 5, 1, 3, 1, 1, 3, 10, 1, 1, 1, 1, 4, 4, 8, 4, 10};
    int word = 0, length = 0, turn = 0, one = 0, two = 0;
    int wins1 = 0, wins2 = 0, draws = 0, bingos = 0, best = 0, games = 0;
    for (int c; (c = get()) > 0;) {
        if (c >= 'A') {
            word += c >= 'a' ? tile[c - 'a'] : 3 * tile[c - 'A'];
            length++;
            continue;
        }
        if (length) {
            if (++turn % 5 == 0) word *= 2;
            if (length == 7) word += 50, bingos++;
            if (word > best) best = word, text("Best word so far: "), put_number(best), put('\n');
            if (turn % 2) one += word;
            else two += word;
            word = length = 0;
        }
        if (c == '\n') {
            games++;
            if (one == two) draws++;
            else if (one > two) wins1++;
            else wins2++;
            one = two = turn = 0;
        }
    }
    text("Games "), put_number(games), text("\nFirst player "), put_number(wins1);
    text("\nSecond player "), put_number(wins2), text("\nDraws "), put_number(draws);
    text("\nBingos "), put_number(bingos), put('\n');
}
