// Fill the screen with a moving pattern, frame after frame; then add up the last one.
!screen = 0xF00000
!screen.end = 0xF4B000
!show = 0xF4B001
@frame
@pixel

#draw
    MOV screen $pixel
    MOV 0 y
#row
    MOV 0 x
#column
    MOV $pixel s
    XOR x y
    ADD s $frame
    AND s 0xFFF
    MOV s $s
    INC $pixel
    INC x
    SEQ x 640
    JMP column
    INC y
    SEQ y 480
    JMP row
    MOV 1 $show
    INC $frame
    SEQ $frame {size}
    JMP draw

    MOV screen x
    MOV 0 s
#total
    ADD s $x
    INC x
    SEQ x screen.end
    JMP total
    MOV s $0xFFFFF1
    HLT
