"""The pseudo-instructions of the specification, of RARS and of GNU's assembler."""

# The disassembler writes these.
SHOWN = """
nop = addi zero, zero, 0
li {d}, {i} = addi {d}, zero, {i}
mv {d}, {a} = addi {d}, {a}, 0
not {d}, {a} = xori {d}, {a}, -1
neg {d}, {a} = sub {d}, zero, {a}
seqz {d}, {a} = sltiu {d}, {a}, 1
snez {d}, {a} = sltu {d}, zero, {a}
sltz {d}, {a} = slt {d}, {a}, zero
sgtz {d}, {a} = slt {d}, zero, {a}
beqz {a}, {t} = beq {a}, zero, {t}
bnez {a}, {t} = bne {a}, zero, {t}
bltz {a}, {t} = blt {a}, zero, {t}
bgez {a}, {t} = bge {a}, zero, {t}
bgtz {a}, {t} = blt zero, {a}, {t}
blez {a}, {t} = bge zero, {a}, {t}
j {t} = jal zero, {t}
jal {t} = jal ra, {t}
ret = jalr zero, 0(ra)
jr {a} = jalr zero, 0({a})
jalr {a} = jalr ra, 0({a})
fence = fence iorw, iorw
csrr {d}, {c} = csrrs {d}, {c}, zero
"""
OTHERS = """
li {d}, {i} = lui {d}, %hi({i}); addi {d}, {d}, %lo({i})
la {d}, {i} = auipc {d}, %hi({i} - .); addi {d}, {d}, %lo({i} - .)
lla {d}, {i} = auipc {d}, %hi({i} - .); addi {d}, {d}, %lo({i} - .)
call {i} = auipc ra, %hi({i} - .); jalr ra, %lo({i} - .)(ra)
tail {i} = auipc t1, %hi({i} - .); jalr zero, %lo({i} - .)(t1)
b {t} = jal zero, {t}
bgt {a}, {b}, {t} = blt {b}, {a}, {t}
ble {a}, {b}, {t} = bge {b}, {a}, {t}
bgtu {a}, {b}, {t} = bltu {b}, {a}, {t}
bleu {a}, {b}, {t} = bgeu {b}, {a}, {t}
sgt {d}, {a}, {b} = slt {d}, {b}, {a}
sgtu {d}, {a}, {b} = sltu {d}, {b}, {a}
jalr {d}, {a}, {i} = jalr {d}, {i}({a})
jalr {d}, {a} = jalr {d}, 0({a})
jalr {a}, {i} = jalr ra, {i}({a})
jr {a}, {i} = jalr zero, {i}({a})
jalr {i}({a}) = jalr ra, {i}({a})
jr {i}({a}) = jalr zero, {i}({a})
jalr {d}, ({a}) = jalr {d}, 0({a})
jalr ({a}) = jalr ra, 0({a})
jr ({a}) = jalr zero, 0({a})
sltu {d}, {a}, {i} = sltiu {d}, {a}, {i}
zext.b {d}, {a} = andi {d}, {a}, 255
zext.h {d}, {a} = slli {d}, {a}, 16; srli {d}, {d}, 16
sext.b {d}, {a} = slli {d}, {a}, 24; srai {d}, {d}, 24
sext.h {d}, {a} = slli {d}, {a}, 16; srai {d}, {d}, 16
pause = fence w, 0
unimp = csrrw zero, cycle, zero
"""
for name in ("add", "and", "or", "xor", "sll", "srl", "sra", "slt"):
    OTHERS += "? {d}, {a}, {i} = ?i {d}, {a}, {i}\n".replace("?", name)
for name in ("lb", "lbu", "lh", "lhu", "lw"):
    OTHERS += "? {d}, ({a}) = ? {d}, 0({a})\n".replace("?", name)
    OTHERS += "? {d}, {i} = auipc {d}, %hi({i} - .); ? {d}, %lo({i} - .)({d})\n".replace("?", name)
for name in ("sb", "sh", "sw"):
    OTHERS += "? {b}, ({a}) = ? {b}, 0({a})\n".replace("?", name)
    OTHERS += "? {b}, {i}, {d} = auipc {d}, %hi({i} - .); ? {b}, %lo({i} - .)({d})\n".replace("?", name)
for name in ("cycle", "time", "instret", "cycleh", "timeh", "instreth"):
    OTHERS += "rd? {d} = csrrs {d}, ?, zero\n".replace("?", name)
for name in "wsc":
    SHOWN += "csr? {c}, {a} = csrr? zero, {c}, {a}\n".replace("?", name)
    SHOWN += "csr?i {c}, {u} = csrr?i zero, {c}, {u}\n".replace("?", name)
    OTHERS += "csr? {c}, {u} = csrr?i zero, {c}, {u}\n".replace("?", name)
    OTHERS += "csrr? {d}, {c}, {u} = csrr?i {d}, {c}, {u}\n".replace("?", name)
