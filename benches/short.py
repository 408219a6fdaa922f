"""Programs that end soon, where starting and compiling are most of the time."""
import pathlib
import random

import brainfuck
import tapes

HERE = pathlib.Path(__file__).resolve().parent


def existing(path, data=None):
    """A program of this project, on `data` or else on the input beside it."""
    path = HERE / path
    beside = path.with_suffix(".in")
    if data is None:
        data = beside.read_bytes() if beside.exists() else b""
    return path.name, path.read_text(), data


def variables(count):
    """alphaCode with no loop at all."""
    stages = ["let v{0} x", "gotoifis x {0} s{0} more v{0} :s{0}", "print v{0}"]
    return "\n".join(["get x num x", *(line.format(k) for line in stages for k in range(count))])


def programs():
    """The name, text and input of each. A name ends in the program's extension."""
    yield existing("../examples/alphabeta/hello.abc")
    yield existing("../examples/alphalang/triangle.al")
    yield existing("../examples/alphaton/pascal.alpton")
    yield existing("../examples/alphacode/chart.ac")
    yield existing("../examples/iebel/length.iebel")
    yield existing("more/hanoi.abc", b"10\n")
    yield existing("more/roman.ac", b"10000\n")
    yield existing("more/easter.ac", b"100000\n")
    yield existing("programs/tree.al", b"x" * 4)
    yield existing("corpus/shift.al", b"The quick brown fox.\n" * 20_000)
    yield existing("corpus/sevens.alpton", b"100000")
    yield existing("programs/factorial.alpton", b"3000")
    yield existing("corpus/decimal.iebel", b"Hello, world!\n" * 100)
    yield "divisors.abc", brainfuck.to_alphabeta(tapes.divisors()), bytes(range(1, 60))

    # Large ones, of many loops that each run a few times.
    chance = random.Random(1)

    def some(letter):
        return letter * chance.randint(2, 6)

    transfers = "".join(f"{some('+')}[->{some('+')}<]>[-<+>]<.[-]" for _ in range(900))
    yield "transfers.abc", brainfuck.to_alphabeta(transfers), b""
    yield "stages.abc", brainfuck.to_alphabeta(brainfuck.long_program(350)), b"\x01\x01"
    yield "sums.alpton", "".join(f"{some('A')}ORAALSCRpL" for _ in range(10_000)), b""
    counted = "let i 0 :l{0} add s i more i gotoifislss i {1} l{0} print s\n"
    loops = "".join(counted.format(k, chance.randint(2, 9)) for k in range(4000))
    yield "counts.ac", "let s 0\n" + loops, b""
    steps = (f"9 2 -5\n9 1 -5\n2 3 {4 * k + 1}\n1 0 -2\n" for k in range(8000))
    yield "steps.iebel", "3 200 0\n" + "".join(steps), b""
    yield "variables.ac", variables(5000), b"7\n"
