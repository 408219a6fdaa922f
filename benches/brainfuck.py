#!/usr/bin/env python3
"""Translates brainfuck on standard input to AlphaBeta, the way real translators do. Also writes long programs for it.

Each change is `G`, an addition, a modulo 256 and `I`. The position register is never cleared: each bracket moves it
by the difference from where it was. Where two paths meet, both have moved it to that same place.
"""
import itertools
import random
import re
import sys


def addition(amount, letters):
    """Letters that add `amount`, given those for 1, -1, 10, -10, 100 and -100."""
    units, tens, hundreds = letters[amount < 0::2]
    return hundreds * (abs(amount) // 100) + tens * (abs(amount) // 10 % 10) + units * (abs(amount) % 10)


def runs(code):
    """Each command of `code`, with a run of + and - or of > and < as one `+` or `>` and its total."""
    for run in re.findall(r"[-+]+|[<>]+|[][.,]", re.sub(r"[^][<>.,+-]", "", code)):
        yield {"-": "+", "<": ">"}.get(run[0], run[0]), sum(1 if command in "+>" else -1 for command in run)


def to_alphabeta(code):
    pieces, openers = [], []  # a piece is text, or the index of the piece that the position register is to name
    for command, total in runs(code):
        here = len(pieces)
        if command == "[":
            openers.append(here)
            pieces += [None, "GyN", here + 3]
        elif command == "]":
            opener = openers.pop()
            pieces[opener] = here + 3
            pieces += [opener + 3, "GyO", here + 3]
        else:
            change = f"G{addition(total % 256, 'abcdef')}ykkiiiiiggggggvI"
            pieces.append({"+": change, ">": addition(total, "STUVWX"), ".": "GCL", ",": "xJCI"}[command])
    return lay_out(pieces)


def lay_out(pieces):
    """Spells each move of the position register. A move's length shifts the targets, so the room for it only grows."""
    widths = [len(piece) if isinstance(piece, str) else 0 for piece in pieces]
    while True:
        offsets, position, spelt = [0, *itertools.accumulate(widths)], 0, []
        for piece in pieces:
            if isinstance(piece, int):
                piece, position = f"Z{addition(offsets[piece] - position, 'STUVWX')}Z", offsets[piece]
            spelt.append(piece)
        if all(len(text) <= width for text, width in zip(spelt, widths)):
            return "".join(text.ljust(width) for text, width in zip(spelt, widths))
        widths = [max(len(text), width) for text, width in zip(spelt, widths)]


def to_c(code):
    statements = {"+": "*p += {};", ">": "p += {};", ".": "putchar(*p);", "[": "while (*p) {{", "]": "}}",
                  ",": "c = getchar(), *p = c < 0 ? 0 : c;"}
    body = "\n".join(statements[command].format(total) for command, total in runs(code))
    return f"#include <stdio.h>\nunsigned char tape[1024];\nint main(void) {{\nunsigned char *p = tape; int c;\n{body}\n}}\n"


def long_program(stages, seed=1):
    """Brainfuck that writes a byte at once, then does its stages as often as each byte that it reads says.

    A stage is counted loops, up to three deep, around transfers and tests between data cells. Each first scans along a
    row of ones whose length was read, so no address is known before the program runs.
    """
    chance = random.Random(seed)

    def at(offset, code):
        return ">" * offset + code + "<" * offset

    def work(depth):
        source, target = chance.sample(range(4, 9), 2)
        transfer = at(source, "[-" + "<" * source + at(target, "+" * chance.randint(1, 3)) + ">" * source + "]")
        test = at(source, "[" + "<" * source + at(target, "-") + ">" * source + "[-]]")
        step = at(source, "+" * chance.randint(1, 7)) + chance.choice((transfer, transfer, test))
        if depth == 3 or chance.random() < 0.2:
            return step
        return at(depth + 1, "+" * chance.randint(3, 12) + "[-" + "<" * (depth + 1) + step + work(depth + 1) + ">" * (depth + 1) + "]")

    stage = lambda: ">>[>]>" + work(0) + at(chance.randrange(4, 9), ".") + "<<[<]<"
    return "+.,>>,[->+>+<<]+>[-]+>[[-]+>]<[<]<[[" + "".join(stage() for _ in range(stages)) + "-],]"


if __name__ == "__main__":
    print(to_alphabeta(sys.stdin.read()))
