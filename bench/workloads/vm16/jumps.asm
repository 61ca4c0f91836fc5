; A bytecode interpreter, which picks each handler from a table of jumps.
        move  D, #{size}
round:  move  C, #2000
again:  move  X, #script
next:   move  Y, [X]+
        add   Y, Y
        add   Y, #table
        jump  Y

table:  jump  plus
        jump  times
        jump  bump
        jump  flip
        jump  loop

plus:   add   A, B
        jump  next
times:  mul   A, #5
        jump  next
bump:   add   B, [X]+
        jump  next
flip:   swap  A
        jump  next
loop:   dbnz  C, again
        dbnz  D, round
        jump  finish

        .data
script: 2, 7, 0, 1, 3, 0, 1, 1, 2, 12, 3, 0, 1, 4
