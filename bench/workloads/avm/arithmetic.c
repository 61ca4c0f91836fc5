#include "../workload.h"

static int64_t seed = 1;

static int64_t coordinate(void) {
    seed = (seed * 1103515245 + 12345) & 2147483647;
    return seed / 65536;
}

uint32_t checksum(long size) {
    uint32_t hits = 0;
    while (size--) {
        int64_t x = coordinate(), y = coordinate();
        hits += x * x + y * y < 1073741824;
    }
    return hits;
}
