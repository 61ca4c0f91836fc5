#include "../workload.h"

uint32_t checksum(long size) {
    uint16_t count = 0;
    while (size--)
        for (int n = 3; n < 2000; n++) {
            int divisor = 2;
            while (divisor * divisor <= n && n % divisor)
                divisor++;
            count += divisor * divisor > n;
        }
    return count;
}
