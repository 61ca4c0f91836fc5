// Count the iterations of a small Mandelbrot picture, in fixed point with 4096 as one.
@left
@total
@cr
@ci
@count
@rr
@ii

    MOV {size} $left
#picture
    MOV -4096 $ci
#row
    MOV -8192 $cr
#point
    MOV 0 x
    MOV 0 y
    MOV 0 $count
#iterate
    MUL x x
    MOV s $rr
    MUL y y
    MOV s $ii
    ADD $rr $ii
    SLE s 67108864
    JMP escaped
    MUL x y
    DIV s 2048
    ADD s $ci
    MOV s y
    SUB $rr $ii
    DIV s 4096
    ADD s $cr
    MOV s x
    INC $count
    SEQ $count 50
    JMP iterate
#escaped
    ADD $total $count
    MOV s $total
    ADD $cr 300
    MOV s $cr
    SGR $cr 4096
    JMP point
    ADD $ci 300
    MOV s $ci
    SGR $ci 4096
    JMP row
    DEC $left
    SEQ $left 0
    JMP picture
    MOV $total $0xFFFFF1
    HLT
