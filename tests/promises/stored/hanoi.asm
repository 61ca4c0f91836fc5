; The towers of Hanoi.   isakit: vm16:original
; Shows recursion with arguments on the stack, and two scopes that share one global name.

global hanoi

DISKS = 3

        push  #DISKS
        push  #65               ; from peg A
        push  #67               ; to peg C
        push  #66               ; by way of peg B
        call  hanoi
        add   SP, #4            ; the caller drops the arguments
        halt

newfile towers

; Where the arguments lie, above the return address.
SPARE  = 1
TARGET = 2
SOURCE = 3
DISKS  = 4                      ; no clash: this scope has its own names

hanoi:  move  C, [SP+DISKS]
        bze   C, done
        dec   C
        move  X, SP             ; X stays put while the pushes move SP
        push  C                 ; clear the smaller disks onto the spare peg
        push  [X+SOURCE]
        push  [X+SPARE]
        push  [X+TARGET]
        call  hanoi
        add   SP, #4

        move  X, SP
        call  report

        move  C, [X+DISKS]
        dec   C
        push  C                 ; and put them back on top
        push  [X+SPARE]
        push  [X+TARGET]
        push  [X+SOURCE]
        call  hanoi
        add   SP, #4
done:   ret

; Print the move of the call whose arguments X points at.
report: move  A, #disk
        sys   #$13              ; print the string at A
        move  A, [X+DISKS]
        move  B, #10
        sys   #$12              ; print A in base B
        move  A, #from
        sys   #$13
        out   #0, [X+SOURCE]    ; port 0 prints a character
        move  A, #to
        sys   #$13
        out   #0, [X+TARGET]
        out   #0, #10
        ret

        .ctext                  ; two characters a word
disk:   "disk \0"
from:   " from \0"
to:     " to \0"
