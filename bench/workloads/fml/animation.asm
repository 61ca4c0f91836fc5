// Change every pixel of the screen and show the frame, for ever.
!screen = 0xF00000
!screen.end = 0xF4B000
!show = 0xF4B001

#frame
    INC y
    MOV screen x
#pixel
    DIV x 640
    XOR s x
    ADD s y
    MOV s $x
    INC x
    SEQ x screen.end
    JMP pixel
    MOV 1 $show
    JMP frame
