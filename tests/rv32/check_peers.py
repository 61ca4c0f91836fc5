"""RV32 against Unicorn, QEMU, GNU's assembler, gcc and clang. `make test-riscv` installs them."""

import subprocess
from random import Random

import pytest
from rv32.random_programs import ISA, on_isakit, on_unicorn, random_program, vectors
from tiers import tier

import isakit
from bench.sections.riscv import FLAGS, GCC, QEMU, ROUNDS, SOURCES
from isakit.isa import Choice, Relative


def output_of(*words):
    return subprocess.run(words, check=True, capture_output=True).stdout


def test_the_vectors_are_unicorns():
    assert [case["expect"] for case in vectors()] == [on_unicorn(case["words"]) for case in vectors()]


@pytest.mark.parametrize("name", ["step", "baseline", "compiled"])
def test_random_programs_agree_with_unicorn(name):
    with tier(name) as engine:
        for seed in range(1000, 1150):
            words = random_program(seed)
            assert on_isakit(words, engine)[0] == on_unicorn(words), seed


def test_encodings_agree_with_gnu_as(tmp_path):
    random, words, lines = Random(1), [], []
    for instruction in [*ISA] * 100:
        codes, written = {}, {}
        for letter, kind in instruction.operands.items():
            field = instruction.pattern.fields[letter]
            # A fence must order something.
            codes[letter] = random.randrange(
                isinstance(kind, Choice) and field.size == 16, field.size, field.step
            )
            text = kind.written(codes[letter], field.size)
            written[letter] = f". + ({text})" if isinstance(kind, Relative) else text
        words += ISA.encode(instruction, codes)
        lines.append(instruction.spelling.format_map(written))
    (tmp_path / "all.s").write_text("\n".join([".globl _start", "_start:", *lines, ""]))
    flags = "-march=rv32im_zicsr_zifencei", "-mabi=ilp32", "-nostdlib", "-mno-relax", "-Ttext=0x400000"
    output_of(GCC, *flags, tmp_path / "all.s", "-o", tmp_path / "all.elf")
    assert list(zip(lines, isakit.load(tmp_path / "all.elf").image, strict=True)) == list(
        zip(lines, words, strict=True)
    )


@pytest.mark.parametrize("name", ROUNDS)
@pytest.mark.parametrize(
    "compiler",
    [[GCC], [GCC, "-O0", "-gdwarf-4"], ["clang", "--target=riscv32", "-fuse-ld=lld", "-mno-relax"]],
)
def test_compiled_c_agrees_with_qemu(tmp_path, compiler, name):
    flags = [flag for flag in FLAGS.split() if compiler[0] == GCC or "tree-loop" not in flag]
    source, file = SOURCES / f"{name}.c", tmp_path / "a.elf"
    output_of(compiler[0], *flags, "-g", *compiler[1:], "-DROUNDS=3", source, "-o", file)
    vm = isakit.VM(program := isakit.load(file))
    assert (vm.run().exit_code, vm.output) == (0, output_of(QEMU, file))
    assert {line.file.rpartition("/")[2] for line in program.lines.values()} == {f"{name}.c", "runtime.h"}


@pytest.mark.parametrize(
    ("flags", "said"),
    [
        ("-march=rv32imc -mabi=ilp32", "compressed instructions"),
        ("-march=rv32imf -mabi=ilp32f", "floating point"),
        ("-march=rv64im -mabi=lp64", "64-bit"),
        ("-march=rv32im -mabi=ilp32 -c", "object file"),
    ],
)
def test_other_kinds_of_program_are_refused_by_name(tmp_path, flags, said):
    output_of(GCC, *flags.split(), "-nostdlib", "-DROUNDS=1", SOURCES / "sieve.c", "-o", tmp_path / "a.elf")
    with pytest.raises(isakit.Error, match=f"{said}.*-march=rv32im"):
        isakit.load(tmp_path / "a.elf")


def test_pseudo_instructions_agree_with_gnu_as(tmp_path):
    random, lines = Random(2), []
    for pseudo in ISA.pseudos * 10:
        numbers = {"i": random.randrange(1, 32), "u": random.randrange(32), "c": "mepc", "t": ". + 8"}
        if len(pseudo.lines) > 1:  # GNU leaves out an `addi` of 0, and takes only a label for an address.
            numbers["i"] = random.getrandbits(32) | 1 if pseudo.mnemonic == "li" else "_start + 4"
        if pseudo.spelling not in ("b {t}", "jalr {a}, {i}", "jr {a}, {i}"):  # These are RARS's alone.
            registers = {letter: f"x{random.randrange(1, 32)}" for letter in "dab"}
            lines.append(pseudo.spelling.format_map(numbers | registers))
    (tmp_path / "all.s").write_text("\n".join([".globl _start", "_start:", *lines, ""]))
    flags = "-march=rv32im_zicsr_zihintpause", "-mabi=ilp32", "-nostdlib", "-mno-relax", "-Ttext=0x400000"
    output_of(GCC, *flags, tmp_path / "all.s", "-o", tmp_path / "all.elf")
    assert isakit.load(tmp_path / "all.s").image == isakit.load(tmp_path / "all.elf").image


@pytest.mark.parametrize("name", ROUNDS)
@pytest.mark.parametrize("compiler", [[GCC], [GCC, "-O0", "-mcmodel=medany"], ["clang", "--target=riscv32"]])
def test_a_compilers_assembly_runs_as_its_executable_does(tmp_path, compiler, name):
    flags = [flag for flag in FLAGS.split() if compiler[0] == GCC or "tree-loop" not in flag]
    source = SOURCES / f"{name}.c"
    output_of(GCC, *FLAGS.split(), "-DROUNDS=2", source, "-o", tmp_path / "a.elf")
    output_of(compiler[0], *flags, *compiler[1:], "-S", "-DROUNDS=2", source, "-o", tmp_path / "a.s")
    vm = isakit.VM(program := isakit.load(tmp_path / "a.s"))
    assert (vm.run().exit_code, vm.output, program.notices) == (0, output_of(QEMU, tmp_path / "a.elf"), [])
