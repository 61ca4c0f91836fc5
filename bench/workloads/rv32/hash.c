/* Mixes blocks of a message into eight words, as cryptographic hashes do: long runs of arithmetic. */
#include "runtime.h"

enum { BLOCKS = 256, STEPS = 64 };
static word state[8] = {1, 2, 3, 4, 5, 6, 7, 8};

static word rotate(word value, int count) { return value >> count | value << (32 - count); }

static void absorb(word *block) {
    for (int i = 16; i < STEPS; i++)
        block[i] = block[i - 16] + (rotate(block[i - 15], 7) ^ block[i - 15] >> 3) + rotate(block[i - 2], 17);
    word a = state[0], b = state[1], c = state[2], d = state[3];
    word e = state[4], f = state[5], g = state[6], h = state[7];
    for (int i = 0; i < STEPS; i++) {
        word first = h + (rotate(e, 6) ^ rotate(e, 25)) + ((e & f) ^ (~e & g)) + block[i];
        word second = (rotate(a, 2) ^ rotate(a, 13)) + ((a & b) ^ (a & c) ^ (b & c));
        h = g, g = f, f = e, e = d + first, d = c, c = b, b = a, a = first + second;
    }
    state[0] += a, state[1] += b, state[2] += c, state[3] += d;
    state[4] += e, state[5] += f, state[6] += g, state[7] += h;
}

static word work(word round) {
    word block[STEPS];
    for (int count = 0; count < BLOCKS; count++) {
        for (int i = 0; i < 16; i++) block[i] = next_random();
        absorb(block);
    }
    return state[round % 8];
}
