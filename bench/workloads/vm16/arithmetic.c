#include "../workload.h"

uint32_t checksum(long size) {
    uint16_t crc = 0xFFFF;
    while (size--)
        for (int counter = 2000; counter; counter--) {
            crc ^= counter & 0xFF;
            for (int bit = 0; bit < 8; bit++)
                crc = crc & 1 ? (crc >> 1) ^ 0xA001 : crc >> 1;
        }
    return crc;
}
