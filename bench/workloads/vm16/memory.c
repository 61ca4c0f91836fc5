#include "../workload.h"

enum { COUNT = 300 };

uint32_t checksum(long size) {
    static uint16_t numbers[1 + COUNT]; /* the zero in front stops every search */
    uint16_t seed = 1, total = 0;
    while (size--) {
        for (int i = 1; i <= COUNT; i++)
            numbers[i] = seed = seed * 25173 + 13849;
        for (int i = 1; i <= COUNT; i++) {
            uint16_t number = numbers[i];
            int place = i;
            for (; numbers[place - 1] > number; place--)
                numbers[place] = numbers[place - 1];
            numbers[place] = number;
        }
        total += numbers[1 + COUNT / 2];
    }
    return total;
}
