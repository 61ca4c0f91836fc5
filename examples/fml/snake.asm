\ Snake. Steer with the arrow keys or W, A, S and D, and eat without biting anything else.
\ Play it with:  isakit web examples/fml/snake.asm
\
\ The timer interrupt sets the pace, and the key interrupt steers. Neither touches x or y,
\ so they may come between any two instructions.

!screen = 0xF0_0000
!show_frame = 0xF4_B001
!clock = 0xF4_B003
!font = 0xF4_B004
!key = 0xF4_BF71
!timer.handler = 0xF4_C000
!key.handler = 0xF4_C001
!timer.interval = 0xF4_C010
!timer.on = 0xF4_C011

\ The board has 32 x 24 squares of 20 pixels. A square holds 0 if it is free, `wall`, or, under
\ the snake, the way to the next square towards the head. So the tail can follow without a list.
!squares = 768
!wall = 99
!left = -1
!right = 1
!up = -32
!down = 32
@board+768
@head
@tail
@apple
@heading                        \ the way of the last move
@wish                           \ the way of the next one; 0 until a key is pressed
@ticks
@score

!night = 0x112
!slate = 0x335
!green = 0x3B7
!mint = 0xAFC
!red = 0xF55
!white = 0xEEF

    MOV on_tick $timer.handler
    MOV on_key $key.handler
    MOV 1 $timer.on
#new_game
    JSR set_up
    MOV steer_text s
    JSR announce
    JSR wait_for_key
    MOV title_text s
    JSR announce
#play
    MOV 1 $show_frame           \ this waits for the display, so the loop is cheap
    SGR $ticks 0
        JMP play
    MOV 0 $ticks

    MOV $wish x
    ADD x $heading              \ it cannot turn straight back
    SEQ s 0
        MOV x $heading
    ADD $head board
    MOV $heading $s
    MOV green $colour
    MOV $head s
    JSR paint_square
    ADD $head $heading
    MOV s $head
    ADD $head board
    SEQ $s 0
        JMP crash
    JSR paint_head
    EQL $head $apple
    SOZ move_tail
    EQL $head $apple
    SOO eat
    JMP play

#crash
    MOV crash_text s
    JSR announce
    JSR wait_for_key
    JMP new_game

#wait_for_key
    MOV 0 $wish
#wait_for_key.again
    MOV 1 $show_frame
    SNE $wish 0
        JMP wait_for_key.again
    RET

\ ---------------------------------------------------------------- interrupts

#on_tick
    INC $ticks
    RET

#on_key
    SNE $key 0x2190             \ the arrow keys give Unicode's arrows
        MOV left $wish
    SNE $key 0x2191
        MOV up $wish
    SNE $key 0x2192
        MOV right $wish
    SNE $key 0x2193
        MOV down $wish
    SNE $key 97                 \ a
        MOV left $wish
    SNE $key 119                \ w
        MOV up $wish
    SNE $key 100                \ d
        MOV right $wish
    SNE $key 115                \ s
        MOV down $wish
    RET

\ ---------------------------------------------------------------- the rules

@square
#set_up
    MOV 0 $square
#set_up.square
    DIV $square 32
    MOV s y
    MOD $square 32
    MOV s x
    LES y 2                     \ walls: two rows at the top, and one along the other edges
    EQL y 23
    OOR s s
    MOD x 31
    EQL s 0
    OOR s s
    MOV s x
    ADD $square board
    MUL x wall
    MOV s $s                    \ pops the value, then the address
    MOV night $colour
    SEQ x 0
        MOV slate $colour
    MOV $square s
    JSR fill_square
    INC $square
    SEQ $square squares
        JMP set_up.square

    MOV 390 $tail               \ row 12, column 6
    MOV $tail $head
    MOV right $heading
    MOV green $colour
#set_up.segment
    ADD $head board
    MOV right $s
    MOV $head s
    JSR paint_square
    INC $head
    SEQ $head 394
        JMP set_up.segment
    JSR paint_head
    MOV 0 $score
    MOV 140 $timer.interval
    JMP place_apple

#move_tail
    MOV night $colour
    MOV $tail s
    JSR paint_square
    ADD $tail board
    MOV s x
    ADD $tail $x
    MOV s $tail
    MOV 0 $x
    RET

#eat
    INC $score
    SUB $timer.interval 3       \ every apple makes the game faster
    MOV s x
    SLE x 60
        MOV x $timer.interval
    JSR show_score
@seed
#place_apple
    MUL $seed 1_103_515_245     \ the clock stirs a linear congruential generator
    ADD s $clock
    ADD s 12_345
    MOV s $seed
    SFT $seed -16
    MOD s squares
    MOV s $apple
    ADD $apple board
    SEQ $s 0
        JMP place_apple
    SNE $apple $head
        JMP place_apple
    MOV red $colour
    MOV $apple s
    JMP paint_square

\ ---------------------------------------------------------------- drawing

@colour
@corner
@size

#paint_head
    MOV mint $colour
    MOV $head s
\ Pop a square's number and paint it, with a gap around it.
#paint_square
    JSR find_corner
    ADD $corner 641
    MOV s $corner
    MOV 18 $size
    JMP box

#fill_square
    JSR find_corner
    MOV 20 $size
\ Fill `size` x `size` pixels from `corner`.
#box
    MOV 0 y
#box.row
    MOV 0 x
#box.pixel
    MUL y 640
    ADD s x
    ADD s $corner
    MOV $colour $s
    INC x
    SEQ x $size
        JMP box.pixel
    INC y
    SEQ y $size
        JMP box.row
    RET

#find_corner
    MOV s x
    DIV x 32
    MUL s 12_800
    MOD x 32
    MUL s 20
    ADD s s
    ADD s screen
    MOV s $corner
    RET

\ Pop the address of a text, and write it above the board, with the score.
@cursor
@letter
#announce
    MOV s $letter
    MOV 0xF0_1914 $cursor       \ row 10, column 20
#announce.letter
    MOV $letter x
    MOV $x s
    JSR write
    INC $letter
    MOV $letter x
    SEQ $x 0
        JMP announce.letter
#show_score
    MOV 0xF0_1B39 $cursor       \ row 10, column 569
    DIV $score 100
    JSR write_digit
    DIV $score 10
    JSR write_digit
    MOV $score s
#write_digit
    MOD s 10
    ADD s 48
\ Pop a character, and draw it at the cursor in the machine's font, at three times its size.
@character
@dot
#write
    MOV s $character
    MOV 3 $size
    MOV 0 $dot
#write.dot
    MOV white $colour
    SUB $character 33
    MUL s 42
    ADD s $dot
    ADD s font
    SNE $s 0
        MOV slate $colour
    SNE $character 32           \ the font has no space
        MOV slate $colour
    DIV $dot 6
    MUL s 640
    MOD $dot 6
    ADD s s
    MUL s 3
    ADD s $cursor
    MOV s $corner
    JSR box
    INC $dot
    SEQ $dot 42
        JMP write.dot
    ADD $cursor 18
    MOV s $cursor
    RET

#steer_text
    : "SNAKE  Steer to begin   "
    : 0
#title_text
    : "SNAKE                   "
    : 0
#crash_text
    : "OUCH!  Steer to go again"
    : 0
