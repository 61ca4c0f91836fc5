
; Print A in decimal, and a newline; then stop.
        .code
finish: move  B, #10
        sys   #$12
        out   #0, #10
        halt
