\ Halve an even number, triple an odd one and add 1: every start tried so far ends at 1.
\ Which start below 100 takes longest?
\ Shows the stack, skips, pointers, calls and strings.

!console.character = 0xFFFFF0   \ a store here prints one character
!console.number = 0xFFFFF1      \ a store here prints a number and a newline
!limit = 100
@start
@best.start
@best.steps

    MOV 1 $start
#try
    MOV $start s
    JSR count_steps
    GRT y $best.steps
    SOO keep_best               \ call it if the comparison pushed 1
    INC $start
    SEQ $start limit
        JMP try

    MOV text.start s
    JSR print
    MOV $best.start $console.number
    MOV text.steps s
    JSR print
    MOV $best.steps $console.number
    HLT

#keep_best
    MOV $start $best.start
    MOV y $best.steps
    RET

\ Pop a number, and count in y its steps to 1.
#count_steps
    MOV s x
    MOV 0 y
#step
    SNE x 1
        RET
    INC y
    AND x 1
    JOO odd
    DIV x 2
    MOV s x
    JMP step
#odd
    MUL x 3
    ADD s 1
    MOV s x
    JMP step

\ Print the string whose address is on the stack, up to its zero. Changes x.
#print
    MOV s x
#print.next
    SNE $x 0
        RET
    MOV $x $console.character
    INC x
    JMP print.next

#text.start
    : "longest start: "
    : 0
#text.steps
    : "steps to 1: "
    : 0
