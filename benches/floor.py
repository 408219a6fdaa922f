"""A loop for each kind of instruction of each language, and the same in C.

The count and the operands come from the input, and each pass feeds the next in a way that has no
simple formula, most often `s = x - s`. So a row shows what an instruction costs in its general
form. Divisors and whole exponents vary, since the JIT compiles after the input is read.
The counts give each twin 0.03 to 0.1 s on the machine of docs/performance.md.
"""
import random
from typing import NamedTuple

import brainfuck

MILLION = 1_000_000


class Program(NamedTuple):
    name: str
    suffix: str
    source: str
    flags: list
    twin: str  # the body of a C function, which may use floor.h
    input: bytes


def passes(millions):
    """An odd count, so that what alternates does not end where it began."""
    return int(millions * MILLION) + 1


def letters(count):
    block = bytes(random.Random(1).choices(b"abcdefghijklmnopqrstuvwxyz", k=9973))
    return (block * (count // len(block) + 1))[:count]


def number_lines(count):
    chance = random.Random(1)
    block = b"".join(b"%d\n" % chance.randrange(100_000, MILLION) for _ in range(1001))
    return block * (count // 1001 + 1)


def alphacode():
    def row(name, millions, kind, code, c, data=None, flags=()):
        """`code` and `c` change x, which starts as the counter i and has the C type `kind`.

        a is 7, b is 7/19, and t and u are words. Under --compat, which has no `num`, the numbers
        come from counting the words of the input.
        """
        count = passes(millions)
        if "--compat" in flags:
            start = f"""let a -1 :count more a get t gotoifisnt t "" count
                let b a div b 19 let n a mul n {count // 7 | 1}"""
            c_start = f"""long a = 0; while (get_line(t)) a++;
                long n = a * {count // 7 | 1}; long double b = a / 19.0L;"""
            given = b"y\n" * 7
            show = "put_extended"
        else:
            start = 'get n num n get a num a get b num b get t get u let v ""'
            c_start = """long n = get_number(), a = get_number(); double b = get_float();
                int t_size = get_line(t), u_size = get_line(u); seed(1);"""
            given = f"{count}\n7\n{7 / 19}\nalphabet\nalphabetical\n".encode()
            show = "put_value"
        source = f"""{start} let s 0 let i 0
            :loop let x i {code} sub x s let s x more i gotoifislss i n loop
            print s"""
        twin = f"""char t[64], u[64], v[256]; int size = 0; {c_start} {kind} s = 0;
            for (long i = 0; i < n; i++) {{ {kind} x = i; {c}; s = x - s; }}
            {show}(s);"""
        given += data(count) if data else b""
        return Program(name, "ac", source, [*flags], twin, given)

    def compat(name, *rest):
        return row(f"--compat {name}", *rest, flags=["--compat"])

    compare = "gotoifisnt s a other let x 1 :other gotoifisgtr x a over more x :over"
    c_compare = "if (s == a) x = 1; if (x <= a) x++"
    yield row("add, sub, mul: whole", 90, "long", "add x a mul x i", "x = (x + a) * i")
    yield row("div, mod: whole", 8, "long",
              "add x a let r n mod r x let q n sub q r div q x let x q add x r",
              "x += a, x = n / x + n % x")
    yield row("add, sub, mul: fractions", 60, "double", "add x b mul x b", "x = (x + b) * b")
    yield row("div: fractions", 40, "double", "div x b", "x /= b")
    yield row("mod: by a fraction", 1, "double", "mod x b", "x = fmod(x, b)")
    yield row("pow: whole", 15, "long", "mod x 17 let e x let x a pow x e", "x = power(a, x % 17)")
    yield row("pow: to a fraction", 3, "double", "pow x b", "x = pow(x, b)")
    yield row("round", 16, "double", "mul x b round x", "x = round(x * b)")
    yield row("sqrt", 25, "double", "sqrt x", "x = root(x)")
    yield row("sin", 5, "double", "div x n mul x a sin x", "x = sin(x / n * a)")
    yield row("rand", 50, "double", "rand x", "x = (draw() >> 11) * 0x1p-53",
              flags=["--seed", "1"])
    yield row("compare numbers", 60, "long", compare, c_compare)
    yield row("print: whole", 6, "long", "print x", "put_number(x)")
    yield row("print: fractions", 0.2, "double", "mul x b print x", "put_value(x *= b)")
    yield row("print: strings", 2.5, "long", "print t print u", "text(t), text(u)")
    yield row("get", 8, "long", "get v gotoifisnt v t other more x :other",
              "size = get_line(v); if (size == t_size && !memcmp(v, t, size)) x++", number_lines)
    yield row("get, num", 1.5, "double", "get x num x", "x = get_float()", number_lines)
    yield row("str", 6, "long", "let v x str v gotoifislss v '5' low more x :low",
              "if (*spell(x, v + 32) >= '5') x++")
    yield row("cat", 3, "long", "let v t cat v u cat v t cat v u gotoifislss v u low more x :low",
              """char *end = stpcpy(stpcpy(v, t), u); strcpy(stpcpy(end, t), u);
              if (strcmp(v, u) >= 0) x++""")
    yield row("copy and compare strings", 3, "long",
              "let v t let t u let u v gotoifislss t u low more x :low",
              "strcpy(v, t), strcpy(t, u), strcpy(u, v); if (strcmp(t, u) >= 0) x++")
    yield compat("add, sub, mul, div", 20, "long double", "add x b mul x b div x a",
                 "x = (x + b) * b / a")
    yield compat("mod", 8, "long", "let d x add d a let x n mod x d", "x = n % (x + a)")
    yield compat("pow", 0.15, "long double", "pow x b", "x = powl(x, b)")
    yield compat("compare", 30, "long", compare, c_compare)
    yield compat("print", 0.2, "long double", "mul x b print x", "put_extended(x *= b)")


def alphabeta():
    def at(cell, code):
        return "S" * cell + code + "T" * cell

    # Cells 0 to 4 hold the counter i, then s, a, b and a spare. These load one into r2.
    s = at(1, "H")
    a = at(2, "H")
    b = at(3, "H")
    read_count = "J" + ("y" + brainfuck.addition(256, "ghijkl") + "tEKrE") * 3 + "CI"
    count_down = "GbCIyO"

    def row(name, millions, code, c, data=None, flags=()):
        """`code` takes i in r1 and leaves x in r3; `c` is x. a is 7 and b is 19."""
        count = passes(millions)
        start = read_count + at(2, "JCI") + at(3, "JCI")
        loop = "G" + code + "E" + at(1, "HsI") + count_down
        source = brainfuck.lay_out([start, 2, loop, at(1, "GCM")])
        twin = f"""int i = get_four_bytes(), a = get(), b = get(); unsigned s = 0;
            for (; i; i--) s = ({c}) - s;
            put_number((int)s);"""
        given = count.to_bytes(4, "big") + bytes([7, 19]) + (data(count) if data else b"")
        return Program(name, "abc", source, [*flags], twin, given)

    yield row("add, subtract, multiply", 50, f"{a}rE{s}tE{b}r", "(i + a) * s + b")
    yield row("logic", 35, f"{s}oE{a}qE{b}nFp", "(i && s) != !!a || !b")
    yield row("divide, mod", 5, f"AtEu{at(4, 'I')}vE{at(4, 'H')}r",
              "({ int x = (unsigned)i * i; x / i + x % i; })")
    yield row("power", 15, "yiiigvFGw", "power(i, i % 31)")
    yield row("--extras bits", 30, f"{a}+E{s}4E{b}/G71EH2E{a}3",
              "~((int)((unsigned)i << a ^ s) >> b ^ 1u << i % 32) & i | a", flags=["--extras"])
    yield row("read, write a byte", 30, "JCL", "({ int c = get(); put(c); c; })", letters)
    yield row("write a number", 6, "CM", "put_number(i), i")

    # Reads a row of cells between two zeros. Each pass adds 1 along it, and walks back.
    back = "TGyO"
    pieces = [read_count + "SS", 2, "xJCISyO", "T", 5, back, "T", 8]
    pieces += ["SS", 10, "GaCISGyO", 12, back, "T", 8, count_down, at(2, "GCM")]
    twin = """static int cells[1024]; int *p = cells + 2, n = get_four_bytes();
        while ((*p = get_or_zero())) p++;
        while (*--p) {}
        for (; n; n--) { p++; do ++*p; while (*++p); while (*--p) {} }
        put_number(p[1]);"""
    yield Program("cells at a computed pointer", "abc", brainfuck.lay_out(pieces), [], twin,
                  passes(0.15).to_bytes(4, "big") + letters(500))


OPCODES = {"push": 3, "pop": 4, "input": 5, "output": 6, "add": 7, "sub": 8, "mul": 9, "not": 10,
           "popped": 1, "minus": 12}
NO_OPERATIONS = {0, 1, 2, *range(12, 26)}


def numeral(number):
    return (numeral(number // 26) if number >= 26 else "") + chr(ord("A") + number % 26)


def assemble(code):
    """AlphaLang's tokens for opcodes and numbers, from the origin `a` and back to it.

    `alphac asm` has no labels for a computed skip to land on. Here a block starts with `na`, which
    does nothing from any origin that a skip leaves.
    """
    tokens = ["n", "a"]
    origin = 0
    for word in code.split():
        if word.isdigit():
            tokens.append(numeral(int(word)))
        else:
            origin = (origin + OPCODES[word]) % 26
            tokens.append(chr(ord("a") + origin))
    by_way_of = next(k for k in range(26) if {(k - origin) % 26, -k % 26} <= NO_OPERATIONS)
    return [*tokens, chr(ord("a") + by_way_of), "a"]


def dispatch(start, head, width, slots):
    """Runs `start`, then `head` and a skip by the last value pushed, into slots of `width` tokens.

    A slot is its code and what follows: "again" from the head, "stop", or "on" to the next slot.
    """
    loop = assemble(head) + ["l"]
    for code, then in slots:
        end = len(loop) + width
        loop += assemble(code)
        if then == "again":
            loop += ["l", "x", numeral(len(loop) + 1)]
        elif then == "stop":
            loop += ["l", "ZZZ"]
        assert len(loop) <= end, "the slot is too narrow"
        loop += ["a"] * (end - len(loop))
    return "".join(assemble(start) + loop)


def alphalang():
    turn = " pop push popped "  # moves the front to the back
    copy = turn + " push popped "

    def counted(name, thousands, depth, body, finish, twin, data):
        """The queue is the counter and `depth` - 1 values from the input, around `body` too."""
        rest = turn * (depth - 1)
        start = "input push 1000 mul" + " input" * (depth - 1)
        head = f"""{body} {turn} push minus 1 {rest} add {rest}
            {copy} {rest} not push 40 {turn * depth} mul"""
        slots = [(turn * depth + "pop", "again"), (finish, "stop")]
        twin = "long n = (get() & 15) << 12; n |= (get() & 63) << 6; n |= get() & 63;" + twin
        return Program(name, "al", dispatch(start, head, 40, slots), [], twin,
                       chr(thousands).encode() + data)

    yield counted("add, sub, mul: known depth", 50_000, 4,
                  f"{turn} {copy} {copy} {turn} {turn * 2} mul sub", "pop pop pop output",
                  """long k = get(), x = get(), y = get();
                  for (n *= 1000; n; n--) y = x - y, x *= k;
                  put(y);""", b"\x01x0")
    yield counted("input, output", 20_000, 1, f"input {turn} output pop", "",
                  "for (n *= 1000; n; n--) put(get());", letters(20 * MILLION))

    # Each character of the input is a skip: one deepens the queue, and the other drains it.
    slots = [("", "stop"), (turn * 8, "again"), (turn * 7 + "output pop pop", "again")]
    steps = """queue[0] = 33;
        for (int c; (c = get()) > 0;) {
            queue[back++ % size] = c;
            for (int k = 0; k < 7; k++) queue[back++ % size] = queue[front++ % size];
            if (c == 40) queue[back++ % size] = queue[front++ % size];
            else put(queue[front % size]), front += 2;
        }"""
    tides = b"".join(bytes([40] * depth + [80] * depth) for depth in range(20, 60))
    flood = b"\x28" * 4 * MILLION + b"\x50" * 4 * MILLION
    for name, kind, bits, data in (("varying depth", "long", 16, tides * 3000),
                                   ("millions deep", "uint8_t", 23, flood)):
        twin = f"""enum {{ size = 1 << {bits} }}; static {kind} queue[size];
            unsigned front = 0, back = 1; {steps}"""
        yield Program(f"push, pop: {name}", "al", dispatch("push 33", "input", 40, slots), [],
                      twin, data)

    # The queue is s and the skip. The order of the skips repeats, so that they are predicted,
    # and has an odd number of steps, so that s stays small.
    order = [1, 4, 2, 5, 3, 1, 2]
    finish = (f"{turn} pop push 1000 add output", "stop")
    steps = [f"{turn} pop push {k * k} {turn} sub" for k in range(1, 6)]
    cases = "".join(f"case {k}: s = {k * k} - s; break;" for k in range(1, 6))
    head = f"input push 24 {turn} mul"
    slots = [finish, *((step, "again") for step in steps)]
    yield Program("skip: into a table", "al", dispatch("push 0", head, 24, slots), [],
                  f"long s = 0; for (int c; (c = get()) > 0;) switch (c) {{ {cases} }}"
                  "put_wide(s + 1000);", bytes(order) * passes(3))

    # Duff's device: the steps run on into each other, and leave the skip in the queue till the end.
    steps = [(f"push {k * k} {turn * 2} sub {turn}", "on") for k in range(1, 5)]
    slots = [finish, *steps, (f"{turn} pop", "again")]
    for name, width in ("padded code", 24), ("straight code", 16):
        cases = "".join(f"case {width * k}: s = {k * k} - s;" for k in range(1, 5))
        yield Program(f"skip: into {name}", "al", dispatch("push 0", "input", width, slots), [],
                      f"long s = 0; for (int c; (c = get()) > 0;) switch (c) {{ {cases} }}"
                      "put_wide(s + 1000);", bytes(width * k for k in order) * passes(3))


def alphaton():
    def row(name, millions, code, c, x=3, y=-1, data=None, flags=(), first=("", "")):
        """Three cells hold the counter n, x and y, and y is saved. `code` starts and ends at n.

        `first` is a command to run before all that, and its answer.
        """
        count = passes(millions)
        command, answer = first
        source = f"{command} I RI RIs LL O {code} SC Rp Rp"
        twin = f"""long {'first = get_number(),' * bool(command)} n = get_number();
            long x = get_signed(), y = get_signed(), t; seed(1);
            {c if command == "i" else f"for (; n; n--) {{ {c}; }}"}
            put_number(x), put_number(y);"""
        given = f"{answer}{count}\n{x}\n{y}\n".encode() + (data(count) if data else b"")
        return Program(name, "alpton", source, [*flags], twin, given)

    swap = "RRs LXS LlA L"
    yield row("add, subtract, save, load", 150, swap, "t = y, y = x - 1, x = t + 1")
    yield row("multiply", 50, "RMAL", "x = x * y + 1")
    yield row("divide", 10, "sRRl Ls RDA ZL", "x = n / x + 1, y = 0")
    yield row("move from a computed cell", 12, swap, """
        static long tape[15]; int p = first - 1;
        #define L (p -= p > 0)
        #define R (p += p < 14)
        tape[p] = n, tape[p + 1] = x, tape[p + 2] = y;
        do {
            R, R, t = tape[p], L, x = tape[p], tape[p] = 0, R, tape[p] = x - 1;
            L, tape[p] = t + 1, L;
        } while (--tape[p]);
        x = tape[p + 1], y = tape[p + 2];""", first=("i", "5\n"))
    yield row("print glyphs", 15, "RRs LXP LlP L", """t = y, y = x, x = t;
        const char *glyphs = " abcdefghijklmnopqrstuvwxyz";
        if (y >= 1 && y <= 26) put(glyphs[y]);
        if (x >= 1 && x <= 26) put(glyphs[x])""", y=20)
    yield row("print numbers", 6, "p", "put_number(n)")
    yield row("read integers", 8, "RIL", "x = get_number()", data=number_lines)
    yield row("power, square root", 6, "RmmAL", """for (int k = 0; k < 2; k++)
        x = get_number() == 1 ? (long)power(x, y) : (long)root(x);
        x++""", y=2, data=lambda count: b"1 2 " * count)
    yield row("random", 6, "RrL", "t = get_number(), x = t + draw_up_to(get_number() - t)",
              data=lambda count: b"1 1000 " * count, flags=["--seed", "1"])
    yield row("multiply, with a delay of 0", 50, "RMAL", "x = x * y + 1", first=("d", "0\n"))


def iebel():
    def row(name, millions, code, c, y=9, data=None):
        """Registers 1 to 4 count, 5 to 7 are x, y and z, and 9 is a spare. A pass ends at 20."""
        count = passes(millions)
        start = " ".join(f"9 {register} -3" for register in range(1, 7))
        count_down = " ".join(f"9 {register} -4 {register} 0 10" for register in range(1, 5))
        source = f"{start}\n10: {code}\n20: {count_down}\n5 0 -2 6 0 -2 7 0 -2\n"
        twin = f"""uint8_t a = get(), b = get(), c = get(), d = get(), x = get(), y = get(), z = 0;
            do {{ {c}; }} while (--a || --b || --c || --d);
            put(x), put(y), put(z);"""
        counters = bytes((digit + 1) % 256 for digit in (count - 1).to_bytes(4, "little"))
        return Program(name, "iebel", source, [], twin,
                       counters + bytes([3, y]) + (data(count) if data else b""))

    yield row("add, subtract, set if equal", 80, "9 5 -5  5 6 -4", "if (++x == y) x = 6; y--")
    yield row("compare and jump", 80, "9 5 -5  5 6 20  9 7 -5", "if (++x == y) x = 6, z++")
    yield row("read", 16, "9 5 -3  5 6 20  9 7 -5", "x = get_or_zero(); if (x == y) x = 6, z++",
              y=ord("e"), data=letters)
    yield row("write", 60, "9 5 -5  5 0 -2", "put(++x)")


LANGUAGES = {"alphaCode": alphacode, "AlphaBeta": alphabeta, "AlphaLang": alphalang,
             "Alphaton": alphaton, "IEBEL": iebel}
