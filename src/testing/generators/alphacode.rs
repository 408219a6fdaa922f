//! Random alphaCode programs.
//!
//! Numbers live in `a` to `f`, and strings in `s` and `u`. `t` and `w` are scratch for each, and
//! `i`, `j` and `k` count loops.

use super::Sample;
use crate::Options;
use crate::testing::Choices;

/// Halves, the ends of both float formats, and where printing changes its form.
const FLOATS: &str = "0.5 -0.5 0.1 -2.5 1.5 0.49999999999999994 4503599627370495.5 \
    1e999 -1e999 1e9999 1e308 5e-324 1e-4940 0.0001 0.00009999995 999999.5 1e6 1e15 1e21";
const STRINGS: &str = "'' 'x' '0' '12' '-' '.5' 'e1' \"ab\" '\\n' '1234567' '12345678' \
    '123456789012345' '1234567890123456' 'é-and-more-than-three-words-hold'";
const LINES: &[&str] = &["x\n", "12\n", "ab\r\n", "\n", "a b", " -1e1x\n", "-0\n", "\u{b}é"];
const COUNTERS: [&str; 3] = ["i", "j", "k"];

#[derive(Clone, Copy)]
enum Kind {
    Arithmetic,
    Division,
    Power,
    Function,
    Text,
    Wild,
}

struct Writer<'a, 'b> {
    choices: &'a mut Choices<'b>,
    /// Whether the later commands are allowed, which under `--compat` they are not.
    is_later: bool,
    kinds: Vec<Kind>,
    variables: &'static [&'static str],
    /// The variable that was changed last. Reading it again makes chains, and values with two uses.
    latest: &'static str,
    /// How often a step's result is shown. Output hides no error, but it holds passes back.
    shows_in_eight: usize,
    /// Whether each variable starts as an integer, and is never shown by its reciprocal.
    /// One value that may be otherwise is enough to keep all that it meets a float.
    is_whole: bool,
    /// So few that the same one turns up in several places.
    constants: Vec<String>,
    /// The numbers in the markers of the loops around this point.
    loops: Vec<usize>,
    markers: usize,
}

pub fn sample(options: &Options, choices: &mut Choices) -> Sample {
    use Kind::*;
    let kinds = [Arithmetic, Division, Division, Division, Power, Power, Function, Text, Wild];
    let mut writer = Writer {
        is_later: !options.compat,
        kinds: choices.few(4, &kinds),
        // Six are more than the x87 has homes for.
        variables: &["a", "b", "c", "d", "e", "f"][..choices.pick(&[2, 2, 3, 3, 4, 6])],
        is_whole: choices.one_in(3),
        latest: "a",
        shows_in_eight: choices.pick(&[0, 1, 3, 6]),
        constants: (0..choices.pick(&[1, 2, 3])).map(|_| number(choices)).collect(),
        loops: Vec::new(),
        markers: 0,
        choices,
    };
    let mut text = String::new();
    let mut input = String::new();
    for variable in writer.variables {
        text += &writer.start(variable, &mut input);
    }
    text += &format!("let s {} let u ''\n:top\n", writer.choices.word(STRINGS));
    text += &writer.block(2);
    text += &writer.counted_loop();
    text += &writer.block(2);
    text += ":end\n";
    // Showing every variable would leave no value dead, and none with a single use.
    for variable in writer.variables {
        if !writer.choices.one_in(3) {
            text += &writer.show(variable);
        }
    }
    input += &choices.some(5, |choices| choices.pick(LINES)).concat();
    Sample { text, input: input.into() }
}

fn number(choices: &mut Choices) -> String {
    match choices.below(8) {
        0..=4 => choices.integer().to_string(),
        5 => choices.word("-0 -0 -0 0 1e9999").into(),
        _ => choices.word(FLOATS).into(),
    }
}

impl Writer<'_, '_> {
    fn marker(&mut self) -> usize {
        self.markers += 1;
        self.markers
    }

    fn variable(&mut self) -> &'static str {
        self.choices.pick(self.variables)
    }

    /// A variable, or the counter of a loop around this point.
    fn source(&mut self) -> &'static str {
        match self.choices.below(5) {
            0 | 1 => self.latest,
            2 | 3 if !self.loops.is_empty() => self.choices.pick(&COUNTERS[..self.loops.len()]),
            _ => self.variable(),
        }
    }

    fn operand(&mut self) -> String {
        match self.choices.below(5) {
            0 => self.choices.word("2 1 3 7 10 -1").into(),
            1 | 2 => self.choices.pick(&self.constants),
            _ => self.source().into(),
        }
    }

    /// Gives `variable` a first value, which the compiler may not know.
    fn start(&mut self, variable: &str, input: &mut String) -> String {
        let value = number(self.choices);
        match self.choices.below(12) {
            _ if self.is_whole => format!("let {variable} {}\n", self.choices.integer()),
            0..=4 => format!("let {variable} {value}\n"),
            5..=9 if self.is_later => {
                *input += &format!("{value}\n");
                format!("get {variable} num {variable}\n")
            }
            5..=10 => {
                *input += self.choices.pick(&["y\n", "n\n"]);
                let other = number(self.choices);
                let m = self.marker();
                format!(
                    "get w let {variable} {value} gotoifis w 'y' m{m} \
                     let {variable} {other} :m{m}\n"
                )
            }
            // This is NaN or an infinity.
            _ => format!("let {variable} {} div {variable} 0\n", self.choices.word("0 0 1 -1")),
        }
    }

    /// Prints `v`, or a part of it that six digits would hide: its end, or the sign of a zero.
    fn show(&mut self, v: &str) -> String {
        match self.choices.below(if self.is_whole { 7 } else { 8 }) {
            0..=4 => format!("print {v} print ' '\n"),
            5 => format!("let t {v} mod t {} print t print ' '\n", self.choices.word("1000 1")),
            6 => format!("let t {v} sub t {} print t print ' '\n", self.operand()),
            _ => format!("let t 1 div t {v} print t print ' '\n"),
        }
    }

    fn block(&mut self, most: usize) -> String {
        (0..self.choices.below(most + 1)).map(|_| self.statement()).collect()
    }

    fn statement(&mut self) -> String {
        match self.choices.below(12) {
            0..=8 => self.step(),
            9 if (1..COUNTERS.len()).contains(&self.loops.len()) => self.counted_loop(),
            _ => self.branch(),
        }
    }

    fn counted_loop(&mut self) -> String {
        let n = COUNTERS[self.loops.len()];
        let m = self.marker();
        let trips = self.choices.pick(&[3, 2, 5, 9, 1, 12, 40, 200]) >> self.loops.len();
        let first = match self.choices.below(8) {
            0..=5 => self.choices.pick(&[0, 1, -2]),
            6 => self.choices.pick(&[-20, 97, 999_998]),
            // The counter meets a boundary on its way.
            _ => self.choices.boundary() - trips / 2,
        };
        let last = first + trips;
        let outer = self.source();

        self.loops.push(m);
        let body = format!("{}{}:next{m}", self.step(), self.block(6));
        self.loops.pop();

        let (start, top, bottom) = match self.choices.below(8) {
            0..=2 => (first, String::new(), format!("more {n} gotoifislss {n} {last}")),
            3 => (first, format!("gotoifisgtr {n} {last} out{m}"), format!("more {n} goto")),
            4 => (last, String::new(), format!("less {n} gotoifisnt {n} {first}")),
            5 => {
                let step = self.choices.word("2 3 0.5");
                (first, String::new(), format!("add {n} {step} gotoifislss {n} {last}"))
            }
            6 => {
                let top = format!("gotoifisgtr {n} {outer} out{m}");
                (first, top, format!("more {n} gotoifislss {n} {last}"))
            }
            // A turn for each digit.
            _ => {
                let base = self.choices.word("10 2 7 256");
                let shift = self.floor(n, base);
                (self.choices.integer(), String::new(), format!("{shift} gotoifisgtr {n} 0"))
            }
        };
        format!("let {n} {start}\n:loop{m} {top}\n{body} {bottom} loop{m}\n:out{m}\n")
    }

    /// Leaves a loop or its turn, or chooses between short arms.
    fn branch(&mut self) -> String {
        let comparison = self.choices.word("is isnt isgtr islss");
        let left = self.source();
        let right = self.operand();
        let test = format!("gotoif{comparison} {left} {right}");
        let m = self.marker();
        match self.choices.below(6) {
            0 | 1 if !self.loops.is_empty() => {
                let place = self.choices.word("out next");
                format!("{test} {place}{}\n", self.choices.pick(&self.loops))
            }
            2 => {
                let arms = [self.step(), self.step()];
                format!("{test} m{m}\n{}goto fi{m} :m{m}\n{}:fi{m}\n", arms[0], arms[1])
            }
            3 => format!("{test} m{m} let {} {right} :m{m}\n", self.variable()),
            4 if self.is_later => {
                let comparison = self.choices.word("is isnt gtr lss");
                format!("skipif{comparison} {left} {right} more {}\n", self.variable())
            }
            _ => format!("{test} m{m}\n{}:m{m}\n", self.step()),
        }
    }

    /// Changes a variable. Often it starts as a copy, so that the original has another use.
    fn step(&mut self) -> String {
        let v = self.variable();
        let source = self.source();
        let copy = match self.choices.below(8) {
            0..=2 => String::new(),
            3..=6 => format!("let {v} {source} "),
            _ => format!("let {v} 0 add {v} {source} "),
        };
        let x = self.operand();
        let kind = self.choices.pick(&self.kinds);
        let work = match if self.choices.one_in(4) { Kind::Arithmetic } else { kind } {
            Kind::Division if self.choices.one_in(2) => self.division(v, &x),
            Kind::Division => {
                let divisor = self.choices.word("10 2 3 7 4 100 256 1 -1 -2 -7 0 -0");
                self.division(v, divisor)
            }
            Kind::Power if self.choices.one_in(4) => format!("let t {v} let {v} {x} pow {v} t"),
            Kind::Power if self.choices.one_in(3) => format!("pow {v} {x}"),
            Kind::Power => format!("pow {v} {}", self.choices.word("2 2 2 2 2 3 0 1 -1 0.5 53")),
            Kind::Function if self.is_later => {
                format!("{} {v}", self.choices.word("sqrt sqrt round round sin cos tan rand"))
            }
            Kind::Text => self.text(v),
            Kind::Wild => self.wild(v),
            Kind::Arithmetic | Kind::Function => match self.choices.below(6) {
                0..=3 => format!("{} {v} {x}", self.choices.word("add add sub mul mul div")),
                4 => format!("{} {v}", self.choices.word("more less")),
                _ => format!("mul {v} {x} add {v} {}", self.operand()),
            },
        };
        self.latest = v;
        let is_shown = self.choices.below(8) < self.shows_in_eight;
        let shown = if is_shown { self.show(v) } else { String::new() };
        format!("{copy}{work}\n{shown}")
    }

    /// Whole-number work on `v`, with the divisor `x`.
    fn division(&mut self, v: &str, x: &str) -> String {
        let m = self.marker();
        match self.choices.below(11) {
            0 => format!("mod {v} {x}"),
            1 => format!("mul {v} {} add {v} {} mod {v} {x}", self.operand(), self.operand()),
            2..=5 => self.floor(v, x),
            // Quotients that are exact, or may be.
            6 => format!("let t {v} more t mul {v} t div {v} {}", self.choices.pick(&["2", x])),
            7 => format!("let t {v} mod t {x} gotoifisnt t 0 m{m} div {v} {x} :m{m}"),
            8 => format!("let t {v} mod t {x} add {} t div {v} {x}", self.variable()),
            9 => format!("let t {v} mod t {x} print t print ' ' div {v} {x}"),
            // A remainder that is never negative.
            _ => format!("mod {v} {x} add {v} {x} mod {v} {x}"),
        }
    }

    /// Divides `v` by `x` and drops the fraction, in one of the ways that programs have.
    fn floor(&mut self, v: &str, x: &str) -> String {
        match self.choices.below(if self.is_later { 7 } else { 5 }) {
            0 | 1 => format!("let t {v} mod t {x} sub {v} t div {v} {x}"),
            2 | 3 => format!("div {v} {x} let t {v} mod t 1 sub {v} t"),
            4 => {
                // Adding so much leaves no bits for a fraction.
                let large = self.choices.word("4503599627370496 6755399441055744 1e19");
                format!("div {v} {x} sub {v} 0.49 add {v} {large} sub {v} {large}")
            }
            5 => {
                let offset = self.choices.word("0.5 0.5 0.499 0.4999999 0 -0.5");
                format!("div {v} {x} sub {v} {offset} round {v}")
            }
            _ => format!("sub {v} {} div {v} {x} round {v}", self.choices.word("4.5 0.5 1 3")),
        }
    }

    /// Builds or compares strings, or converts `v`.
    fn text(&mut self, v: &str) -> String {
        let [s, other] = self.choices.pick(&[["s", "u"], ["u", "s"], ["s", "s"]]);
        let literal = self.choices.word(STRINGS);
        let piece = self.choices.pick(&[literal, v, other]);
        match self.choices.below(if self.is_later { 12 } else { 5 }) {
            0 => format!("let {s} {}", self.choices.pick(&[literal, other])),
            1 | 2 => {
                let comparison = self.choices.word("is isnt isgtr islss");
                let m = self.marker();
                format!("gotoif{comparison} {s} {piece} m{m} more {v} :m{m}")
            }
            3 => format!("print {s}"),
            4 => format!("get {s}"),
            5 | 6 => format!("cat {s} {piece} print {}", self.choices.pick(&["''", s])),
            7 => format!("let w {piece} str w cat w {s} let {s} w"),
            8 => format!("let {s} {v} str {s}"),
            9 => format!("let t {v} mod t 10 cat {s} t"),
            10 => format!("str {v} cat {v} {literal} num {v}"),
            _ => format!("let w '1' cat w {s} num w let {v} w"),
        }
    }

    /// Changes a type, reads what may not be set, or jumps with no regard for the loops.
    fn wild(&mut self, v: &str) -> String {
        let any = self.choices.pick(&[v, v, "s", "t", "w", "j", "'x'", "1"]);
        match self.choices.below(8) {
            0 => format!("let {v} {any}"),
            1 => format!("let s {any}"),
            2 => format!("print {any}"),
            3 => "debug".into(),
            4 if self.is_later => format!("{} {v}", self.choices.word("num str")),
            5 if self.choices.one_in(3) => format!("exit {v}"),
            _ => {
                let mut places = vec!["end".to_string(), "top".to_string()];
                places.extend(self.loops.iter().map(|m| format!("loop{m}")));
                let comparison = self.choices.word("is isnt isgtr islss");
                let place = self.choices.pick(&places);
                format!("gotoif{comparison} {any} {} {place}", self.operand())
            }
        }
    }
}
