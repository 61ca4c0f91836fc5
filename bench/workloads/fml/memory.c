#include "../workload.h"

enum { COUNT = 16384 };

uint32_t checksum(long size) {
    static uint32_t buckets[COUNT];
    uint32_t seed = 0;
    while (size--) {
        for (int i = 0; i < COUNT; i++) {
            seed = seed * 1664525 + 1013904223;
            buckets[seed >> 18]++;
        }
        for (int i = 1; i < COUNT; i++)
            buckets[i] += buckets[i - 1];
    }
    return buckets[COUNT - 1] & 0x7FFFFFFF;
}
