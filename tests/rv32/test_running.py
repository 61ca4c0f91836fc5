import pytest
from rv32.random_programs import DATA, TEXT, load, on_isakit, vectors, word
from tiers import compiled_steps, tier

import isakit

A0, A1, A2, A7, T0, T1 = 10, 11, 12, 17, 5, 6
ECALL = word("ecall")


def call(number, *arguments):
    pairs = [(A7, number), *zip((A0, A1, A2), arguments, strict=False)]
    return [*(each for pair in pairs for each in load(*pair)), ECALL]


def run(*words, input=b"", engine="step", origin=TEXT):
    vm = isakit.VM(isakit.Program.from_words("rv32", words, origin=origin), input, engine)
    return vm, vm.run(max_steps=100_000)


@pytest.mark.parametrize("name", ["step", "baseline", "compiled"])
def test_the_vectors_from_unicorn(name):
    steps = native = compiled = 0
    with tier(name) as engine:
        for case in vectors():
            result, vm = on_isakit(case["words"], engine)
            assert result == case["expect"]
            steps, native, compiled = (
                steps + vm.steps,
                native + vm.native_steps,
                compiled + compiled_steps(vm),
            )
    assert {"step": steps - native, "baseline": native - compiled, "compiled": compiled}[name] > steps / 3


def test_registers_have_all_their_names_and_zero_stays_zero():
    vm, _ = run(word("addi", d=8, a=0, i=-5), word("addi", d=0, a=8, i=1))
    vm.registers["x0"] = 3
    assert [vm.registers[name] for name in ("s0", "fp", "x8", "zero", "sp")] == [-5, -5, -5, 0, 0x7FFFEFFC]
    assert "x8" not in list(vm.registers)


@pytest.mark.parametrize("engine", ["step", "native"])
@pytest.mark.parametrize(
    ("words", "given", "printed", "code"),
    [
        ([*call(1, -7), *call(11, 32), *call(36, -1), *call(10)], "", "-7 4294967295", 0),
        ([*call(34, 255), *call(35, 5), *call(93, -2)], "", "0x000000ff" + "101".zfill(32), -2),
        ([*call(5), *call(1), *call(8, DATA, 9), *call(4, DATA)], "12\r\nab\n", "12ab\n", 0),
        ([*call(8, DATA, 3), *call(4, DATA), *call(12), *call(11)], "abcd\nz", "abz", 0),
        (
            [*call(63, 0, DATA, 9), *call(1), *call(64, 1, DATA, 2), *call(63, 0, DATA, 9), *call(94)],
            "ab\nc",
            "3ab",
            1,
        ),
        ([*call(63, 0, DATA, 1), *call(64, 1, DATA, 1), *call(63, 0, DATA, 1), *call(93)], "q", "q", 0),
        ([*call(80, 1, DATA), *call(57, 1), word("lw", d=A0, a=A1, i=16), *call(93)], "", "", 0o20620),
        ([*call(64, 7, DATA, 1), *call(93)], "", "", -9),
        ([*call(9, 5), *call(34), *call(9, 0), *call(34)], "", "0x100400000x10040008", 0),
        ([*call(214, 0x10050000), *call(214, 0x70000000), *call(34)], "", "0x10050000", 0),
        # What java.util.Random gives for the seed 42.
        ([*call(40, 0, 42), *call(41, 0), *call(1), *call(42, 0, 10), *call(93)], "", "-1170105035", 3),
        ([*call(0, 1, 42), *call(0, 11, 33), *call(0, 17, 4)], "", "42!", 4),
        ([*load(A0, 9), word("jalr", d=0, a=1, i=0)], "", "", 9),
    ],
)
def test_environment_calls(words, given, printed, code, engine):
    vm, stop = run(*words, input=given, engine=engine)
    assert (stop.reason, vm.output.decode(), stop.exit_code) == ("halt", printed, code)
    assert vm.run().exit_code == code


@pytest.mark.parametrize(
    ("words", "kind", "said"),
    [
        ([word("lw", d=A0, a=0, i=4)], "bad-address", "0x00000004 is outside memory, which has 0x400000 to"),
        (
            [word("sw", b=0, a=2, i=0), word("addi", d=2, a=2, i=-2048), word("jal", d=0, t=-8)],
            "bad-address",
            "0x7f7f",
        ),
        ([*load(T0, 0x7FFFFFFE), word("lw", d=A0, a=T0, i=0)], "bad-address", "0x7ffffffe"),
        ([word("jal", d=0, t=2)], "bad-address", "multiple of 4"),
        ([0x00A57553], "invalid-instruction", "floating-point"),
        ([0x00B5252F], "invalid-instruction", "atomic"),
        ([0x45014501], "invalid-instruction", "compressed"),
        ([word("csrrs", d=A0, c=0x180, a=0)], "invalid-instruction", "no control register 0x180"),
        ([word("csrrw", d=0, c=0xC00, a=0)], "invalid-instruction", "cannot be written"),
        (call(2), "invalid-instruction", "floating point"),
        (call(1024), "invalid-instruction", "no environment call 1024"),
        (call(9, 1 << 30), "bad-address", "the heap has no"),
    ],
)
def test_faults_say_why(words, kind, said):
    _, stop = run(*words, engine="native")
    assert (stop.fault, stop.exit_code) == (kind, None)
    assert said in stop.message


@pytest.mark.parametrize(("trapped", "cause"), [(ECALL, 11), (word("ebreak"), 3), (0xFFFFFFFF, 2)])
def test_a_trap_goes_to_its_handler_and_comes_back(trapped, cause):
    origin = 0x80000000
    handler = [
        word("csrrs", d=T0, c=0x341, a=0),
        word("addi", d=T0, a=T0, i=4),
        word("csrrw", d=T1, c=0x341, a=T0),
        word("mret"),
    ]
    start = [
        *load(T0, origin + 4),
        word("csrrw", d=0, c=0x305, a=T0),
        trapped,
        word("csrrwi", d=0, c=0x305, u=0),
    ]
    vm, stop = run(word("jal", d=0, t=20), *handler, *start, word("csrrs", d=A0, c=0xC02, a=0), origin=origin)
    assert (stop.reason, vm.registers["mcause"], vm.registers["t1"] % (1 << 32)) == (
        "halt",
        cause,
        origin + 32,
    )
    assert vm.registers["a0"] == vm.steps - 1


def test_memory_by_address():
    vm, _ = run(*load(T0, DATA), *load(T1, 0x11223344), word("sw", b=T1, a=T0, i=0))
    vm.memory[0x7FFFFFFE:0x80000000] = [1, 2]
    assert (vm.memory[DATA : DATA + 4], vm.memory[0x7FFFFFFE:0x80000002]) == (
        [0x44, 0x33, 0x22, 0x11],
        [1, 2, 0, 0],
    )
    with pytest.raises(IndexError, match="0x20000000 is outside memory"):
        vm.memory[0x20000000] = 1
