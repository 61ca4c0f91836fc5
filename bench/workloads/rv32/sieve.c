/* Counts primes with the sieve of Eratosthenes: tight loops over bytes. */
#include "runtime.h"

enum { LIMIT = 200000 };
static byte is_composite[LIMIT];

static word work(word round) {
    word limit = LIMIT - round % 100, count = 0;
    for (word n = 0; n < limit; n++) is_composite[n] = 0;
    for (word n = 2; n < limit; n++) {
        if (is_composite[n]) continue;
        count++;
        for (word multiple = 2 * n; multiple < limit; multiple += n) is_composite[multiple] = 1;
    }
    return count;
}
