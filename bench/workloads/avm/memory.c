#include "../workload.h"

enum { LIMIT = 50000 };

uint32_t checksum(long size) {
    static char crossed[LIMIT];
    uint32_t count = 0;
    while (size--) {
        for (int n = 0; n < LIMIT; n++)
            crossed[n] = 0;
        for (int n = 2; n < LIMIT; n++) {
            if (crossed[n])
                continue;
            count++;
            for (int multiple = n + n; multiple < LIMIT; multiple += n)
                crossed[multiple] = 1;
        }
    }
    return count;
}
