"""Hello worlds that make their letters in loops, as people write them for a tape."""
import brainfuck

TEXT = "Hello World!"
GLYPHS = [1 + "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ .!".index(letter) for letter in TEXT]


def in_brainfuck(counting_to_ten):
    """`counting_to_ten` repeats its `{}` ten times, on the cell that it starts with or the next."""
    tens = "".join(">" + "+" * (ord(letter) // 10) for letter in TEXT) + "<" * len(TEXT)
    return brainfuck.to_alphabeta(counting_to_ten.format(tens) + "".join(">" + "+" * (ord(letter) % 10) + "." for letter in TEXT))


LOOPING = {
    "one-loop.alpton": "AAAAO" + "".join("R" + "A" * (glyph // 4) for glyph in GLYPHS) + "L" * len(GLYPHS) + "SC"
    + "".join("R" + "A" * (glyph % 4) + "P" for glyph in GLYPHS),
    "twelve-loops.alpton": "".join(f"AAAAO R{'A' * (glyph // 4)}LSC R{'A' * (glyph % 4)}PEL\n" for glyph in GLYPHS),
    "one-loop.abc": in_brainfuck("++++++++++[{}-]"),
    "nested-loops.abc": in_brainfuck("++[>+++++[{}-]<-]>"),
}
