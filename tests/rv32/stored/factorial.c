/* riscv64-unknown-elf-gcc -march=rv32im -mabi=ilp32 -g -nostdlib -fdebug-prefix-map=$PWD=. factorial.c -o factorial.elf */
int table[4] = {3, -1, 0x12345678, 2};
int calls;

int factorial(int n) {
    calls++;
    if (n < 2)
        return 1;
    return n * factorial(n - 1);
}

void reverse(int *words, int count) {
    for (int *last = words + count - 1; words < last; words++, last--) {
        int kept = *words;
        *words = *last;
        *last = kept;
    }
}

int main(void) {
    return factorial(table[0] + table[3]);
}

__asm__(".globl _start\n_start:\n.option norelax\nla gp, __global_pointer$\ncall main\nli a7, 93\necall");
