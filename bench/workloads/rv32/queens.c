/* Counts the ways to place queens on a board: deep recursion, with arrays on the stack. */
#include "runtime.h"

enum { SIDE = 9 };

static int is_safe(const int *columns, int row, int column) {
    for (int above = 0; above < row; above++) {
        int apart = columns[above] - column;
        if (apart == 0 || apart == row - above || apart == above - row) return 0;
    }
    return 1;
}

static word place(int *columns, int row, int side) {
    if (row == side) return 1;
    word ways = 0;
    for (int column = 0; column < side; column++)
        if (is_safe(columns, row, column)) {
            columns[row] = column;
            ways += place(columns, row + 1, side);
        }
    return ways;
}

static word work(word round) {
    int columns[SIDE];
    return place(columns, 0, SIDE - round % 2);
}
