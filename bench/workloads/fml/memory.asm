// Drop random numbers into 16384 buckets, then turn the counts into running totals.
@left
@seed
@buckets+16384

    MOV {size} $left
#round
    MOV 16384 y
#draw
    MUL $seed 1664525
    ADD s 1013904223
    MOV s $seed
    SFT $seed -18
    ADD s buckets
    INC $s
    DEC y
    SEQ y 0
    JMP draw

    MOV buckets x
    MOV 16383 y
#total
    MOV $x s
    INC x
    ADD s $x
    MOV s $x
    DEC y
    SEQ y 0
    JMP total

    DEC $left
    SEQ $left 0
    JMP round
    AND $x 0x7FFFFFFF
    MOV s $0xFFFFF1
    HLT
