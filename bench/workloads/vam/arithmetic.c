#include "../workload.h"

uint32_t checksum(long size) {
    uint32_t total = 0, start = 100000;
    while (size--) {
        for (uint32_t n = start; n != 1; total++)
            n = n % 2 ? 3 * n + 1 : n / 2;
        if (--start == 0)
            start = 100000;
    }
    return total;
}
