\ Printing, for other programs to include after their last instruction.

!console.character = 0xFFFFF0   \ a store here prints one character
!console.number = 0xFFFFF1      \ a store here prints a number and a newline

\ Print the string whose address is on the stack, up to its zero. Changes x.
#console.print
    MOV s x
#console.print.next
    SNE $x 0
        RET
    MOV $x $console.character
    INC x
    JMP console.print.next
