/* A stack machine that counts the steps of Collatz sequences: a switch through a jump table. */
#include "runtime.h"

enum { PUSH, GET, SET, ADD, MULTIPLY, AND, HALVE, JUMP, JUMP_IF_ZERO, STOP };
static signed char collatz[] = {
    GET, 0, PUSH, -1, ADD, JUMP_IF_ZERO, 40,
    GET, 1, PUSH, 1, ADD, SET, 1,
    GET, 0, PUSH, 1, AND, JUMP_IF_ZERO, 33,
    GET, 0, PUSH, 3, MULTIPLY, PUSH, 1, ADD, SET, 0, JUMP, 0,
    GET, 0, HALVE, SET, 0, JUMP, 0,
    STOP,
};

__attribute__((noipa)) static word interpret(const signed char *code, word argument) {
    word stack[8], *top = stack, variables[2] = {argument, 0};
    for (const signed char *next = code;;) switch (*next++) {
        case PUSH: *++top = *next++; break;
        case GET: *++top = variables[*next++]; break;
        case SET: variables[*next++] = *top--; break;
        case ADD: top--, top[0] += top[1]; break;
        case MULTIPLY: top--, top[0] *= top[1]; break;
        case AND: top--, top[0] &= top[1]; break;
        case HALVE: *top >>= 1; break;
        case JUMP: next = code + *next; break;
        case JUMP_IF_ZERO: next = *top-- ? next + 1 : code + *next; break;
        default: return variables[1];
    }
}

static word work(word round) {
    word steps = 0;
    for (word start = 1; start <= 200; start++) steps += interpret(collatz, start + round % 1000);
    return steps;
}
