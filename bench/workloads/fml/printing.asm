// Print seven-digit numbers, one a line: eight bytes each.
    MOV {size} x
#line
    ADD x 1000000
    MOV s $0xFFFFF1
    DEC x
    SEQ x 0
    JMP line
    HLT
