"""Programs that are awkward to compile, each as an endless series of pieces."""
import itertools
import random


def computed_skips(chance):
    origin = 0
    while True:
        for opcode in (5, 4, 11, 1, 5, 5, chance.choice((7, 8, 9)), 6, 4):  # one skip by an input value in each run
            origin = (origin + opcode) % 26
            yield chr(97 + origin)


def alphacode_tangle(chance):
    yield "".join(f"let v{i} {i} " for i in range(200))
    for k in itertools.count():
        a, b = chance.randrange(200), chance.randrange(200)
        yield f":m{k} add v{a} v{b} print v{a} gotoifislss v{b} v{a} m{chance.randint(0, k)}\n"


def iebel_tangle(chance):
    # Registers that were read are unknown, so no part of the tangle is found to be unreachable.
    yield "".join(f"0 {register} -3\n" for register in range(9))
    for k in itertools.count():
        c = chance.choice((-3, -3, chance.randrange(k + 9), k + chance.randrange(99)))
        yield f"{chance.randrange(9)} {chance.randrange(9)} {c}\n"


SHAPES = {
    "straight.abc": lambda _: itertools.repeat("JaKtISL"),
    "moving-target.abc": lambda _: itertools.repeat("JKCLaZSZO"),
    "computed-skips.al": computed_skips,
    "loops.alpton": lambda _: itertools.repeat("IOsRMpLSC"),
    "tangle.ac": alphacode_tangle,
    "tangle.iebel": iebel_tangle,
}


def program(name, size):
    """At least `size` bytes of the shape `name`."""
    pieces = []
    for piece in SHAPES[name](random.Random(1)):
        pieces.append(piece)
        size -= len(piece)
        if size <= 0:
            return "".join(pieces)


def statements(form, count):
    """About `count` statements in an assembly form, in small loops."""
    rounds = {
        "rab": "a{k}: r1 = 12\nr3 = r1 - r2\nif r3 == 0 goto a{next}\nprint \"x\"\ngoto a{k}\n",
        "ral": "a{k}: PUSH {k}\nJUMPZ a{next}\nPUSH 1\nPOP\nJUMP a{k}\n",
        "riebel": "a{k}: 9 1 read\n1 0 a{next}\n1 0 write\n9 2 inc\n2 0 a{k}\n",
    }
    return "".join(rounds[form].format(k=k, next=k + 1) for k in range(count // 5)) + f"a{count // 5}:"
