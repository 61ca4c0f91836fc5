// Add up fib(15) many times, by plain recursion.
    MOV {size} y
    MOV 0 s
#round
    MOV 15 s
    JSR fib
    ADD s s
    DEC y
    SEQ y 0
    JMP round
    MOV s $0xFFFFF1
    HLT

// Replace the top of the stack by its Fibonacci number.
#fib
    MOV s x
    SGR x 1
    JMP small
    SUB x 2
    SUB x 1
    JSR fib
    MOV s x
    MOV s $spare
    MOV x s
    MOV $spare s
    JSR fib
    ADD s s
    RET
#small
    MOV x s
    RET
@spare
