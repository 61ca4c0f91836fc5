/* What each workload needs without a C library. It defines work(round), which gives a checksum. */
typedef unsigned char byte;
typedef unsigned word;

static word work(word round);

static word random_state = 1;

static inline word next_random(void) {
    random_state ^= random_state << 13;
    random_state ^= random_state >> 17;
    return random_state ^= random_state << 5;
}

static inline void linux_call(word number, word first, const void *second, word third) {
    register word a0 __asm__("a0") = first, a2 __asm__("a2") = third, a7 __asm__("a7") = number;
    register const void *a1 __asm__("a1") = second;
    __asm__ volatile("ecall" : "+r"(a0) : "r"(a1), "r"(a2), "r"(a7) : "memory");
}

__attribute__((used)) static void run(void) {
    word sum = 0;
    for (word round = 0; round < ROUNDS; round++) sum = sum * 31 + work(round);
    char text[9];
    for (int digit = 0; digit < 8; digit++) text[digit] = "0123456789abcdef"[sum >> (28 - 4 * digit) & 15];
    text[8] = '\n';
    linux_call(64, 1, text, sizeof text);
    linux_call(93, 0, 0, 0);
}

__asm__(".globl _start\n_start:\n.option push\n.option norelax\n"
        "lui gp, %hi(__global_pointer$)\naddi gp, gp, %lo(__global_pointer$)\n.option pop\nj run");
