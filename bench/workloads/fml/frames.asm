// Draw a dash of 18 pixels and show a frame: one frame in about 100 steps.
!screen = 0xF00000
!show = 0xF4B001
@frame

#dash
    MOD $frame 300000
    ADD s screen
    MOV s x
    ADD x 18
    MOV s y
#pixel
    ADD $x 5
    MOV s $x
    INC x
    SEQ x y
    JMP pixel
    MOV 1 $show
    INC $frame
    SEQ $frame {size}
    JMP dash
    ADD $screen x
    MOV s $0xFFFFF1
    HLT
