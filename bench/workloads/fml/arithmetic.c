#include "../workload.h"

static int iterations(int32_t cr, int32_t ci) {
    int32_t r = 0, i = 0, count = 0;
    for (; count < 50 && r * r + i * i < 67108864; count++) {
        int32_t next = (r * r - i * i) / 4096 + cr;
        i = r * i / 2048 + ci;
        r = next;
    }
    return count;
}

uint32_t checksum(long size) {
    uint32_t total = 0;
    while (size--)
        for (int32_t ci = -4096; ci <= 4096; ci += 300)
            for (int32_t cr = -8192; cr <= 4096; cr += 300)
                total += iterations(cr, ci);
    return total;
}
