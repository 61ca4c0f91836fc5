; The towers of Hanoi with twelve discs, many times. A is a checksum of the moves.
        move  Y, #{size}
round:  move  B, #1
        move  C, #3
        move  D, #12
        call  hanoi
        add   A, Y
        dbnz  Y, round
        jump  finish

; Move D discs from peg B to peg C.
hanoi:  bze   D, done
        dec   D
        push  C
        move  C, #6
        sub   C, B
        sub   C, [SP+0]         ; the spare peg
        call  hanoi
        xchg  C, [SP+0]
        call  record
        xchg  B, [SP+0]
        call  hanoi
        pop   B
        inc   D
done:   ret

record: mul   A, #3
        add   A, B
        xor   A, C
        ret
