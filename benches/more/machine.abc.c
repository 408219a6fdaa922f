#include "../twin.h"

static void twin(void) {
    enum { HALT, PUSH, LOAD, STORE, ADD, SUB, MUL, MOD, DUP, JNZ, PRINT };
    static int stack[32], slots[16], code[200];
    for (int size = get_number(), i = 0; i < size; i++) code[i] = get_number();
    for (int pc = 0, sp = 0;;)
        switch (code[pc++]) {
        case HALT: return;
        case PUSH: stack[sp++] = code[pc++]; break;
        case LOAD: stack[sp++] = slots[code[pc++]]; break;
        case STORE: slots[code[pc++]] = stack[--sp]; break;
        case ADD: sp--, stack[sp - 1] += stack[sp]; break;
        case SUB: sp--, stack[sp - 1] -= stack[sp]; break;
        case MUL: sp--, stack[sp - 1] *= stack[sp]; break;
        case MOD: sp--, stack[sp - 1] %= stack[sp]; break;
        case DUP: stack[sp] = stack[sp - 1], sp++; break;
        case JNZ: pc = stack[--sp] ? code[pc] : pc + 1; break;
        case PRINT: put_number(stack[--sp]), put('\n'); break;
        }
}
