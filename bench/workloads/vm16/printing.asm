; Print the same line of 50 bytes, ten times a round, a character at a time.
        move  D, #{size}
round:  move  C, #10
line:   move  X, #words
        move  A, [X]+
letter: out   #0, A
        move  A, [X]+
        bnze  A, letter
        out   #0, #10
        dbnz  C, line
        dbnz  D, round
        halt

        .text
words:  "I will not leave my lab work until the last night\0"
