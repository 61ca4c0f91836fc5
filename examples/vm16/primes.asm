; The primes below 200, by the sieve of Eratosthenes.
; Shows constants, a macro, post-increment addressing and the console's system calls.

LIMIT = 200
SIEVE = $800                    ; a word for each number: 1 once it is crossed out

; Jump to %3 if %1 is less than %2. A skip passes over the two words of a jump.
$macro jump_below 3
        sklt  %1, %2
        jump  +2
        jump  %3
$endmacro

        move  A, #title
        sys   #$14              ; print the string at A, and a newline
        move  C, #2             ; C is the candidate
        move  X, #SIEVE
        add   X, C              ; X points at its word of the sieve

candidate:
        bnze  [X]+, next
        call  print
        call  cross_out
next:   inc   C
        jump_below C #LIMIT candidate

        out   #0, #10           ; port 0 prints a character: here a newline
        halt

; Print C and a space.
print:  move  A, C
        move  B, #10
        sys   #$12              ; print A in base B
        out   #0, #32
        ret

; Cross out the multiples of C, from its square up.
cross_out:
        move  D, C
        mul   D, C
        jump  check
mark:   move  Y, #SIEVE
        add   Y, D
        move  [Y], #1
        add   D, C
check:  jump_below D #LIMIT mark
        ret

        .text
title:  "Primes below 200:\0"
