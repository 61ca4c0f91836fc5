#include "../workload.h"

uint32_t checksum(long size) {
    uint16_t lag1 = 1, lag2 = 0, lag3 = 0, lag4 = 0, lag5 = 0, lag6 = 0, lag7 = 0, total = 0;
    while (size--)
        for (int count = 2000; count; count--) {
            uint16_t new = count + lag7 + lag3;
            lag7 = lag6, lag6 = lag5, lag5 = lag4, lag4 = lag3, lag3 = lag2, lag2 = lag1, lag1 = new;
            total = (total + new) * 3;
        }
    return total;
}
