; Adds up the B words from address A on.

sum:    push  X
        move  X, A
        move  A, #0
        bze   B, done
next:   add   A, [X]+
        dbnz  B, next
done:   pop   X
        ret

        .data
table:  0, 0, 0, 0
