/* Multiplies square matrices: nested loops, loads and multiplications. */
#include "runtime.h"

enum { SIDE = 96 };
static word left[SIDE][SIDE], right[SIDE][SIDE], product[SIDE][SIDE];

static word work(word round) {
    for (int row = 0; row < SIDE; row++)
        for (int column = 0; column < SIDE; column++) {
            left[row][column] = next_random() >> 20;
            right[row][column] = product[column][row] % 1009;
        }
    for (int row = 0; row < SIDE; row++)
        for (int column = 0; column < SIDE; column++) {
            word sum = 0;
            for (int k = 0; k < SIDE; k++) sum += left[row][k] * right[k][column];
            product[row][column] = sum + row;
        }
    return product[round % SIDE][SIDE - 1];
}
