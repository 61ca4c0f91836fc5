import pytest

import isakit

PRIMES = [n for n in range(2, 100) if all(n % divisor for divisor in range(2, n))]


@pytest.mark.parametrize(
    ("sample", "expected"),
    [
        ("vam/primes.vas", " ".join(map(str, PRIMES)) + "\n"),
        ("vam/hanoi.vas", "A -> C\nA -> B\nC -> B\nA -> C\nB -> A\nB -> C\nA -> C\n"),
        ("avm/collatz.avm", "6\n3\n10\n5\n16\n8\n4\n2\n1\n"),
        ("avm/pascal.avm", "1\n1 1\n1 2 1\n1 3 3 1\n1 4 6 4 1\n1 5 10 10 5 1\n"),
        ("vsm/gcd.vsml", "21\n"),
        ("vsm/reverse.vsa", "92\n15\n4\n-1\n3\n"),
    ],
)
def test_examples(examples, sample, expected):
    vm = isakit.VM(isakit.load(examples / sample))
    assert (vm.run(max_steps=10_000).reason, vm.output.decode()) == ("halt", expected)


@pytest.mark.parametrize("machine", ["avm:manual", "avm:original"])
def test_labels_are_reached_in_both_dialects(machine):
    text = "true main if  : show ! ret  : main -2 >d 3 : again dup show call true + dup again if"
    vm = isakit.VM(isakit.assemble(text, machine))
    assert (vm.run(max_steps=1000).reason, vm.output) == ("halt", b"3\n2\n1\n")
