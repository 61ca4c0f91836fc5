/* The frame of every C version: the size is the only argument, the checksum the only output. */
#include <inttypes.h>
#include <stdio.h>
#include <stdlib.h>

uint32_t checksum(long size);

int main(int argc, char **argv) {
    if (argc != 2)
        return 2;
    printf("%" PRIu32 "\n", checksum(atol(argv[1])));
    return 0;
}
