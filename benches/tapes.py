"""Brainfuck programs of the usual kinds, each with its input. `brainfuck.py` translates them to AlphaBeta and to C."""
import brainfuck


def at(cell, code):
    """`code`, run `cell` cells from the current one."""
    there, back = ("><", "<>")[cell < 0]
    return there * abs(cell) + code + back * abs(cell)


def loop(cell, *body):
    """Repeats `body` while `cell` is not 0. Every part starts and ends on the current cell."""
    return at(cell, "[" + at(-cell, "".join(body)) + "]")


def move(source, *targets):
    return loop(source, at(source, "-"), *(at(target, "+") for target in targets))


def copy(source, target, spare):
    return move(source, target, spare) + move(spare, source)


def if_zero(cell, flag, spare, *body):
    """Runs `body` once if `cell` is 0, and leaves `cell` as it was."""
    return at(flag, "+") + loop(cell, at(flag, "[-]"), move(cell, spare)) + move(spare, cell) + loop(flag, at(flag, "-"), *body)


def nested():
    """Six loops in one another around a clear and a count, which prints a byte for each that it reads."""
    body = at(7, "+++++[-]") + at(8, "+")
    for level in range(6, 0, -1):
        body = at(level, "+" * (7 + level)) + loop(level, body, at(level, "-"))
    return ",[" + body + copy(0, 8, 9) + at(8, ".") + ",]"


def divisors():
    """For each byte that it reads, how many numbers divide it, by counting down round each."""
    n, divisor, left, phase, found, flag, spare = range(7)
    wrap = if_zero(phase, flag, spare, copy(divisor, phase, spare))
    trial = at(phase, "[-]") + copy(n, left, spare) + loop(left, wrap, at(phase, "-"), at(left, "-"))
    count = if_zero(phase, flag, spare, at(found, "+"))
    return ",[" + copy(n, divisor, spare) + loop(divisor, trial, count, at(divisor, "-")) + at(found, ".[-]") + ",]"


def doubling():
    """Doubles a number of 60 decimal digits for each byte that it reads, and adds 1. A digit is a record of 6 cells."""
    digit, total, test, flag, spare, width = 1, 2, 3, 4, 5, 6
    reached_ten = copy(digit, test, spare) + at(test, "-" * 10) + if_zero(test, flag, spare, at(digit, "[-]"), at(width + total, "+"))
    record = move(digit, total, total) + loop(total, at(total, "-"), at(digit, "+"), reached_ten, at(test, "[-]"))
    on, back = ">" * width, "<" * width
    fill = on + at(1, "+" * 60) + ">[[-" + at(width, "+") + "]<+" + on + ">-]<" + back + f"[{back}]"
    return fill + ",[[-]" + on + at(total, "+") + f"[{record}{on}]" + at(total, "[-]") + back + f"[{back}]" + ",]" + on + f"[>.<{on}]"


def automaton():
    """A row of 120 cells, each of which becomes the sum of itself and its left neighbour for each byte that is read."""
    on, back = ">>>>", "<<<<"
    fill = on + at(1, "+" * 120) + ">[[-" + at(4, "+") + "]<+" + on + ">-]<" + back + f"[{back}]" + at(5, "+")
    sweep = on + f"[{copy(1, 6, 3)}{move(2, 1)}{on}]" + at(2, "[-]") + back + f"[{back}]"
    return fill + ",[[-]" + sweep + ",]" + on + f"[>.<{on}]"


PROGRAMS = {
    "nested": (nested(), b"x" * 400),
    "divisors": (divisors(), bytes(range(1, 256)) * 20),
    "doubling": (doubling(), b"x" * 60_000),
    "automaton": (automaton(), b"x" * 300_000),
    "30 kB": (brainfuck.long_program(33), b"\xff\x01" + b"\xff" * 45),
    "300 kB": (brainfuck.long_program(350), b"\xff\x01" + b"\xff" * 5),
}
