; The CRC-16 of the low bytes of a counter, a bit at a time.
        move  A, #$FFFF
        move  X, #{size}
round:  move  D, #2000
byte:   move  B, D
        and   B, #$FF
        xor   A, B
        move  C, #8
bit:    move  B, A
        shr   A, #1
        and   B, #1
        bze   B, zero
        xor   A, #$A001
zero:   dbnz  C, bit
        dbnz  D, byte
        dbnz  X, round
        jump  finish
