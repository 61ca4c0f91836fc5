; Sort 300 random numbers by insertion, and add up the medians.
; They start at $1000; the zero before them stops every search.
        move  D, #1             ; the seed
        move  left, #{size}
round:  move  X, #$1000
        move  C, #300
fill:   mul   D, #25173
        add   D, #13849
        move  [X]+, D
        dbnz  C, fill

        move  Y, #$1000
        move  C, #300
insert: move  X, Y
        move  A, [Y]+
search: dec   X
        move  B, [X]
        skgt  B, A
        jump  place
        move  [X+1], B
        jump  search
place:  move  [X+1], A
        dbnz  C, insert

        add   total, $1096
        dbnz  left, round
        move  A, total
        jump  finish

        .data
left:   0
total:  0
