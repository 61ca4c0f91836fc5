; The towers of Hanoi for three discs, by a subroutine that calls itself.
        .ORIG x3000
        LD    R6, STACK
        AND   R0, R0, #0
        ADD   R0, R0, #3
        LD    R1, PEG_A
        ADD   R2, R1, #2        ; C
        ADD   R3, R1, #1        ; B
        JSR   HANOI
        HALT
STACK   .FILL xFE00
PEG_A   .FILL x41

; Moves R0 discs from the peg R1 to the peg R2, by way of R3. It keeps R0 to R3.
HANOI   ADD   R0, R0, #0
        BRp   SOME
        RET
SOME    ADD   R6, R6, #-5
        STR   R0, R6, #0
        STR   R1, R6, #1
        STR   R2, R6, #2
        STR   R3, R6, #3
        STR   R7, R6, #4

        ADD   R0, R0, #-1       ; all but the largest go out of the way
        LDR   R2, R6, #3
        LDR   R3, R6, #2
        JSR   HANOI

        ST    R1, FROM
        ST    R3, TO
        LEA   R0, FROM
        PUTS

        LDR   R0, R6, #0        ; and then on top of it
        ADD   R0, R0, #-1
        LDR   R1, R6, #3
        LDR   R2, R6, #2
        LDR   R3, R6, #1
        JSR   HANOI

        LDR   R0, R6, #0
        LDR   R1, R6, #1
        LDR   R3, R6, #3
        LDR   R7, R6, #4
        ADD   R6, R6, #5
        RET

; These five words are one string, such as "A>C" and a newline.
FROM    .BLKW 1
        .FILL x3E
TO      .BLKW 1
        .STRINGZ "\n"
        .END
