#include "../workload.h"

enum { N = 30, CELLS = N * N };

uint32_t checksum(long size) {
    static uint32_t matrices[3 * CELLS];
    uint32_t *a = matrices, *b = a + CELLS, *c = b + CELLS, sum = 0;
    for (int i = 2 * CELLS; i > 0; i--)
        matrices[i - 1] = sum = sum * 31 + 4 * i;
    for (; size; size--) {
        for (int row = 0; row < N; row++)
            for (int column = 0; column < N; column++) {
                uint32_t cell = 0;
                for (int k = 0; k < N; k++)
                    cell += a[row * N + k] * b[k * N + column];
                c[row * N + column] = cell;
            }
        for (int i = CELLS - 1; i >= 0; i--)
            a[i] = sum = sum * 31 + c[i] + size;
    }
    return sum;
}
