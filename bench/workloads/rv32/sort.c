/* Quicksort with a comparison function: recursion, calls through a pointer, and unpredictable branches. */
#include "runtime.h"

enum { COUNT = 20000 };
static int numbers[COUNT];

static int ascending(int a, int b) { return a < b; }
static int descending(int a, int b) { return a > b; }

static void sort(int *low, int *high, int (*precedes)(int, int)) {
    while (low < high) {
        int pivot = low[(high - low) / 2], *left = low, *right = high;
        while (left <= right) {
            while (precedes(*left, pivot)) left++;
            while (precedes(pivot, *right)) right--;
            if (left > right) break;
            int kept = *left;
            *left++ = *right;
            *right-- = kept;
        }
        sort(low, right, precedes);
        low = left;
    }
}

static word work(word round) {
    for (int index = 0; index < COUNT; index++) numbers[index] = next_random();
    sort(numbers, numbers + COUNT - 1, round % 2 ? ascending : descending);
    return numbers[round % COUNT];
}
