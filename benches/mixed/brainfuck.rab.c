#include "../twin.h"

static void twin(void) {
    static unsigned char code[584], tape[424];
    int size = 0, head = 0;
    for (int c; (c = get()) >= 0 && c != '!';) code[size++] = c;
    for (int pc = 0; code[pc]; pc++) {
        switch (code[pc]) {
        case '>': head++; break;
        case '<': head--; break;
        case '+': tape[head]++; break;
        case '-': tape[head]--; break;
        case '.': put(tape[head]); break;
        case ',': tape[head] = get_or_zero(); break;
        case '[':
            if (!tape[head])
                for (int depth = 1; depth;) pc++, depth += (code[pc] == '[') - (code[pc] == ']');
            break;
        case ']':
            if (tape[head])
                for (int depth = 1; depth;) pc--, depth += (code[pc] == ']') - (code[pc] == '[');
            break;
        }
    }
}
