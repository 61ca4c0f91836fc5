# Sorts a table of words with quicksort, and prints it.
        .data
table:  .word 31, -4, 15, 9, 26, -5, 3, 58, 9, 7
end:

        .text
main:   la    s0, table
        la    s1, end
        mv    a0, s0
        mv    a1, s1
        call  sort
print:  lw    a0, 0(s0)
        li    a7, 1             # print the number in a0
        ecall
        addi  s0, s0, 4
        li    a0, ' '
        bltu  s0, s1, put
        li    a0, '\n'
put:    li    a7, 11            # print the character in a0
        ecall
        bltu  s0, s1, print
        li    a7, 10            # exit
        ecall

# Sorts the words from a0 up to a1, which is past the last.
sort:   addi  t0, a1, -4        # the last word is the pivot
        bgeu  a0, t0, done
        lw    t1, 0(t0)
        mv    t2, a0            # the words before t2 are less than the pivot
        mv    t3, a0
scan:   lw    t4, 0(t3)
        bge   t4, t1, leave
        lw    t5, 0(t2)
        sw    t4, 0(t2)
        sw    t5, 0(t3)
        addi  t2, t2, 4
leave:  addi  t3, t3, 4
        bltu  t3, t0, scan
        lw    t5, 0(t2)         # the pivot goes between the two parts
        sw    t1, 0(t2)
        sw    t5, 0(t0)

        addi  sp, sp, -16
        sw    ra, 0(sp)
        sw    a1, 4(sp)
        sw    t2, 8(sp)
        mv    a1, t2
        call  sort
        lw    a0, 8(sp)
        addi  a0, a0, 4
        lw    a1, 4(sp)
        call  sort
        lw    ra, 0(sp)
        addi  sp, sp, 16
done:   ret
