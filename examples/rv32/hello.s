# Prints a greeting, then the squares of 1 to 5.
        .data
hello:  .string "Hello from RISC-V\n"

        .text
main:   la    a0, hello
        li    a7, 4             # print the string at a0
        ecall
        li    t0, 1
        li    t1, 5
next:   mul   a0, t0, t0
        li    a7, 1             # print the number in a0
        ecall
        li    a0, '\n'
        li    a7, 11            # print the character in a0
        ecall
        addi  t0, t0, 1
        ble   t0, t1, next
        li    a7, 10            # exit
        ecall
