\ The smallest useful shape of a program: a string, a pointer in a register, and a loop.

!console.character = 0xFFFFF0   \ a store here prints one character

    MOV greeting x
#next
    SNE $x 0                    \ skip the next instruction unless the string has ended
        HLT
    MOV $x $console.character
    INC x
    JMP next

#greeting
: "Hello from FML"
: 10
: 0
