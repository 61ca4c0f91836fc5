; Add up random numbers. Each routine keeps its variable right beside its code.
        move  D, #{size}
round:  move  count, #9999
draw:   call  random
        call  tally
        dbnz  count, draw
        dbnz  D, round
        move  A, total
        jump  finish

        .data
count:  0
seed:   1
        .code
random: mul   seed, #25173
        add   seed, #13849
        move  A, seed
        ret

        .data
total:  0
        .code
tally:  shr   A, #4
        add   total, A
        ret
