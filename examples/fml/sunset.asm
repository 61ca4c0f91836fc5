\ A striped sun sets behind mountains, over a glowing grid.
\ See it with:  isakit run examples/fml/sunset.asm --screenshot sunset.png
\
\ Each pixel is worked out on its own, in x and y. Its red, green and blue run from 0 to 255,
\ and `plot` dithers them down to the screen's four bits each.

!screen = 0xF0_0000
!show_frame = 0xF4_B001
!font = 0xF4_B004
!width = 640
!height = 480
!middle = 320
!horizon = 300
!sun.y = 190
!sun.radius_squared = 16_900

@red
@green
@blue
@pixel
@distance
@depth

    MOV screen $pixel
#next_pixel
    LES y horizon
    SOO above
    LES y horizon
    SOZ ground
    JSR plot
    INC x
    SEQ x width
        JMP next_pixel
    MOV 0 x
    INC y
    SEQ y height
        JMP next_pixel
    JSR caption
    MOV 1 $show_frame
    HLT

\ ---------------------------------------------------------------- above the horizon

#above
    SUB horizon y
    MOV s $depth
    SLE $depth 100
        JMP sky
    JSR ridge
    GRT s $depth
    JOZ sky
    DIV $depth 3                \ a mountain: dark, and lighter towards its peak
    ADD s 24
    MOV s $red
    MOV 4 $green
    DIV $depth 2
    ADD s 52
    MOV s $blue
    RET

\ Push the mountains' height at x: two zigzags, which fade towards the middle.
#ridge
    ADD x 20
    MOD s 150
    SUB s 75
    JSR absolute
    MOD x 46
    SUB s 23
    JSR absolute
    ADD s s
    SUB x middle
    JSR absolute
    MUL s s
    DIV s 330
    RET

#sky
    SUB x middle
    JSR square
    SUB y sun.y
    JSR square
    ADD s s
    MOV s $distance             \ squared, from the centre of the sun
    SLE $distance sun.radius_squared
        JMP dusk
    SUB y 160                   \ the stripes widen downwards
    DIV s 14
    MOD y 18
    LES s s
    JOO dusk
    MOV 255 $red
    SUB 315 y
    MUL s 9
    DIV s 10
    MOV s $green
    DIV y 2
    MOV s $blue
    RET

#dusk
    ADD $distance 20_000
    DIV 2_400_000 s             \ the sun's glow
    MUL y y
    DIV s 700
    ADD s s
    MOV s $red
    MUL y y
    DIV s 3_000
    MOV s $green
    DIV y 4
    ADD s 40
    MOV s $blue

    MUL x 7_919                 \ a star wherever a hash of the place is small
    MUL y 104_729
    XOR s s
    JSR square
    SFT s -8
    MOD s 701
    SEQ s 0
        RET
    SLE y 170
        RET
    MOV 230 $red
    MOV 220 $green
    MOV 255 $blue
    RET

\ ---------------------------------------------------------------- below it

#ground
    SUB y 284
    MOV s $depth                \ rows below the vanishing point
    DIV 2_600 $depth
    ADD s 8
    MOV s $red
    MOV 0 $green
    DIV 1_400 $depth
    ADD s 36
    MOV s $blue

    SUB x middle                \ lines that meet at the vanishing point
    JSR absolute
    MOV s $distance
    MUL $depth 2
    MUL $distance 4
    MOD s s
    LES s 7
    JOO grid_line
    DIV 500 $depth              \ and lines across, where the distance passes a whole number
    ADD $depth 1
    DIV 500 s
    SEQ s s
        JMP grid_line
    RET

#grid_line
    SUB 236 $depth
    MOV s $red
    ADD $depth 40
    MOV s $green
    MOV 240 $blue
    RET

\ ---------------------------------------------------------------- drawing

\ Store the colour in the next pixel. A threshold that varies over a 4 x 4 tile hides the steps.
@threshold
#plot
    AND y 3
    MUL s 4
    AND x 3
    ADD s s
    ADD s thresholds
    SUB $s 97
    MOV s $threshold
    MOV $pixel s
    INC $pixel
    MOV $red s
    JSR four_bits
    SFT s 8
    MOV $green s
    JSR four_bits
    SFT s 4
    MOV $blue s
    JSR four_bits
    OOR s s
    OOR s s
    MOV s $s                    \ pops the colour, then the address
    RET

#four_bits
    ADD s $threshold
    DIV s 17
    RET

\ Write the title at the top left, in the machine's font at three times its size.
@letter
@glyph
#caption
    MOV title $letter
    MOV 0xF0_3C18 $pixel        \ row 24, column 24
#caption.letter
    MOV $letter x
    SNE $x 0
        RET
    SUB $x 33
    MUL s 42
    ADD s font
    MOV s $glyph
    MOV 0 y
#caption.row
    MOV 0 x
#caption.dot
    DIV y 3
    MUL s 6
    DIV x 3
    ADD s s
    ADD s $glyph
    EQL $s 0
    SOZ caption.ink
    INC x
    SEQ x 18
        JMP caption.dot
    INC y
    SEQ y 21
        JMP caption.row
    ADD $pixel 21
    MOV s $pixel
    INC $letter
    JMP caption.letter
#caption.ink
    MUL y width
    ADD s x
    ADD s $pixel
    MOV 0x6EF $s
    RET

\ ---------------------------------------------------------------- arithmetic on the top of the stack

@top
#absolute
    MOV s $top
    MOV $top s
    SGR $top 0
        MUL s -1
    RET

#square
    MOV s $top
    MUL $top $top
    RET

#title
    : "FML"
    : 0
#thresholds
    : "aickmeogdlbjphnf"        \ a is 0 and p is 15
