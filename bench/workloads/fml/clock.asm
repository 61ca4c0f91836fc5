// Wait for some milliseconds, and print how often the clock was read.
!clock = 0xF4B003

    ADD $clock {size}
    MOV s y
#wait
    INC x
    SGR $clock y
    JMP wait
    MOV x $0xFFFFF1
    HLT
