; Prints a line of input in capitals. It polls the keyboard and the display, as the traps do.
        .ORIG x3000
        LD    R2, MINUS_A
        LD    R3, MINUS_Z
READ    LDI   R1, KBSR          ; bit 15 is set when a key is waiting
        BRzp  READ
        LDI   R0, KBDR

        ADD   R1, R0, R2
        BRn   WRITE
        ADD   R1, R0, R3
        BRp   WRITE
        ADD   R0, R0, #-16      ; a capital's code is 32 less
        ADD   R0, R0, #-16

WRITE   LDI   R1, DSR           ; bit 15 is set when the display is ready
        BRzp  WRITE
        STI   R0, DDR
        ADD   R1, R0, #-10      ; a newline?
        BRnp  READ
        HALT

MINUS_A .FILL #-97
MINUS_Z .FILL #-122
KBSR    .FILL xFE00
KBDR    .FILL xFE02
DSR     .FILL xFE04
DDR     .FILL xFE06
        .END
