//! Random AlphaBeta programs: translated brainfuck, and programs that keep variables in cells.
//!
//! The first three cells count loops, and the next four are the variables.

use super::positions::{Aiming, Label, Listing, move_by, spell};
use super::{Sample, brainfuck};
use crate::Options;
use crate::testing::Choices;

const COUNTERS: isize = 3;
const VARIABLES: [isize; 4] = [3, 4, 5, 6];

/// Any letter, and some that mean more together.
const WILD: &str = "a b g h c k l x y z A B C D E F G H I J K L M CM S T S T Y m n o p q r s t u \
    v w ggu gggv yhu AtE aCI GbCI SGTH GHs Z ZSZ ZTZ é 1 2 3 4 5 6 7 8 9 + / J1 K+ JK/ K8 0";

/// Work on the cells near a sliding pointer. The first row leaves r1 alone.
const NEAR: [&str; 2] = [
    "CI HDM HDSIT HDTIS HrI zI DI HgDI SHTDI HDL",
    "GaCI GSHTrI TGSHqI SGSHpFTTGqI GSHCITDI GCM GyggtI SGTCI TGSCI GyiivI",
];

#[derive(Clone, Copy)]
enum Kind {
    Arithmetic,
    Power,
    Count,
    Carry,
    Slide,
    Index,
    Registers,
    Wild,
}

struct Writer<'a, 'b> {
    choices: &'a mut Choices<'b>,
    listing: Listing,
    kinds: Vec<Kind>,
    operators: &'static str,
    /// The ends of the loops around this point.
    exits: Vec<Label>,
    /// Where a wild jump may go.
    labels: Vec<Label>,
}

pub fn sample(options: &Options, choices: &mut Choices) -> Sample {
    use Kind::*;
    let input = choices.bytes();
    if choices.one_in(4) {
        return Sample { text: brainfuck::to_alphabeta(&brainfuck::program(choices)), input };
    }
    let kinds = [
        Arithmetic, Arithmetic, Power, Count, Count, Carry, Slide, Slide, Index, Index, Registers,
        Wild,
    ];
    let mut writer = Writer {
        listing: Listing::default(),
        kinds: choices.few(3, &kinds),
        operators: match options.extras {
            true => "r s t u v q 2 3 4 8 + / C1 C5 C6 D7 9s",
            false => "r r s s t t u u v v m n o p q",
        },
        exits: Vec::new(),
        labels: Vec::new(),
        choices,
    };
    for cell in VARIABLES {
        let value = match writer.choices.below(4) {
            0 => String::new(),
            1 => writer.constant() + "D",
            2 => "JC".into(),
            _ => writer.constant() + "J" + writer.choices.word("r s t"),
        };
        writer.listing.write(&format!("{value}{}I\n", at(cell)));
    }
    writer.block(1);
    writer.counted_loop();
    writer.block(1);
    for cell in VARIABLES {
        writer.listing.write(&format!("{}GCMxcCL", at(cell)));
    }
    // A target that moves on with every jump has a copy made for each, until the budget is spent.
    if writer.choices.one_in(16) {
        writer.listing.write(&"KZSZO".repeat(3));
    }
    Sample { text: writer.listing.finish(Aiming::FromZero), input }
}

fn at(cell: isize) -> String {
    format!("Y{}", move_by(cell))
}

fn add_to_r1(amount: isize) -> String {
    spell(amount, [["e", "c", "a"], ["f", "d", "b"]])
}

fn add_to_r2(amount: isize) -> String {
    spell(amount, [["k", "i", "g"], ["l", "j", "h"]])
}

fn r2_is(value: isize) -> String {
    format!("y{}", add_to_r2(value))
}

impl Writer<'_, '_> {
    /// Puts a constant in r2. A large one takes the other registers too.
    fn constant(&mut self) -> String {
        if !self.choices.one_in(4) {
            return r2_is(
                self.choices.pick(&[1, 2, 3, 7, 10, 4, 32, 255, 256, 1000, 0, -1, -2, -7]),
            );
        }
        let bits = r2_is(self.choices.pick(&[31, 31, 30, 16, 15]));
        format!("xaa{bits}wF{}", add_to_r2(self.choices.pick(&[0, -1, 1, -3])))
    }

    /// A variable, or the counter of a loop around this point.
    fn source(&mut self) -> isize {
        if !self.exits.is_empty() && self.choices.one_in(3) {
            return self.choices.below(self.exits.len()) as isize;
        }
        self.choices.pick(&VARIABLES)
    }

    /// Loads r2 with any value, and then r1 from `cell`.
    fn operands(&mut self, cell: isize) -> String {
        let right = if self.choices.one_in(2) { at(self.source()) + "H" } else { self.constant() };
        format!("{right}{}G", at(cell))
    }

    fn jump(&mut self, test: &str, target: Label) {
        self.listing.aim(target);
        self.listing.write(test);
    }

    fn label_here(&mut self) -> Label {
        let label = self.listing.label();
        self.listing.place(label);
        self.labels.push(label);
        label
    }

    fn block(&mut self, most: usize) {
        for _ in 0..self.choices.below(most + 1) {
            match self.choices.below(8) {
                0..=4 => self.step(),
                5 if (1..COUNTERS).contains(&(self.exits.len() as isize)) => self.counted_loop(),
                _ => self.branch(),
            }
        }
    }

    fn counted_loop(&mut self) {
        let counter = at(self.exits.len() as isize);
        let trips = self.choices.pick(&[3, 2, 5, 12, 40, 300]) >> self.exits.len();
        let start = match self.choices.below(4) {
            0 | 1 => format!("x{}", add_to_r1(trips + 1)),
            2 => "xJa".into(),
            _ => format!("{}GyivEcc", at(self.source())),
        };
        // Each way of counting: how its counter starts, and how it steps and is tested.
        let (turn, test) = self.choices.pick(&[
            ("C", "GbCIyO"),
            ("C", "GbCIygP"),
            ("C", "GbbbCIyP"),
            ("C", "GCbCIyO"),
            ("yhtEC", "GaCIyO"),
            ("yhtEC", "GaaCIyiQ"),
            ("C", "GaykkiiiiiggggggvIEyO"),
            ("C", "GygguIEyO"),
            // Up through the greatest integer, until it wraps.
            ("CIxaayiiigwEHs", "GaCIyP"),
        ]);
        self.listing.write(&format!("{start}{counter}{turn}I\n"));
        let top = self.label_here();
        let end = self.listing.label();
        self.exits.push(end);
        self.step();
        self.block(3);
        self.exits.pop();
        self.jump(&format!("{counter}{test}\n"), top);
        self.listing.place(end);
    }

    /// Leaves a loop, or skips a step.
    fn branch(&mut self) {
        let cell = self.source();
        let test = self.operands(cell) + self.choices.word("N O P Q N sR");
        if !self.exits.is_empty() && self.choices.one_in(2) {
            let exit = self.choices.pick(&self.exits);
            return self.jump(&test, exit);
        }
        let end = self.listing.label();
        self.jump(&test, end);
        self.step();
        // Under `--compat`, `R` lands one letter early.
        self.listing.write("\n");
        self.listing.place(end);
    }

    fn step(&mut self) {
        let cell = self.choices.pick(&VARIABLES);
        let target = at(cell);
        let source = if self.choices.one_in(2) { self.source() } else { cell };
        let letters = match self.choices.pick(&self.kinds) {
            Kind::Arithmetic => {
                let operands = self.operands(source);
                format!("{operands}{}{target}I", self.choices.word(self.operators))
            }
            Kind::Power => {
                // The exponent is any value, or its remainder, or the square of that.
                let exponent = self.choices.word("H GyivF GyiiiiivF GygggggggvEAtF");
                let base = match self.choices.below(2) {
                    0 => format!("x{}", add_to_r1(self.choices.pick(&[2, 10, 3, 32, -1, -2, 0]))),
                    _ => at(self.source()) + "G",
                };
                format!("{}{exponent}{base}w{target}I", at(source))
            }
            Kind::Count => match self.choices.below(4) {
                0 | 1 => format!("{target}G{}CI", self.choices.word("a b aaa c bb e")),
                2 => format!("{}{}I", self.operands(cell), self.choices.word("r r s")),
                _ => {
                    let modulus = r2_is(self.choices.pick(&[256, 4, 10, 60]));
                    format!("{target}G{}{modulus}vI", self.choices.word("a aaa b"))
                }
            },
            Kind::Carry => {
                let end = self.listing.label();
                let limit = r2_is(self.choices.pick(&[3, 10, 60, 256]));
                let test = self.choices.word("O Q");
                self.jump(&format!("{target}GaCI{limit}{test}"), end);
                self.listing.write(self.choices.word("zISGaCI zI sISGaCI"));
                return self.listing.place(end);
            }
            Kind::Slide => return self.slide(source),
            // The pointer walks to an element of an array. Walking down, it may meet a variable.
            Kind::Index => {
                let count = self.choices.word("xJa xJa xJyivEa GyivEcc");
                let start = at(self.choices.pick(&[10, 20, 200, 800, 800, 1000]));
                self.listing.write(&format!("{}{count}{start}", at(source)));
                let top = self.label_here();
                let walk = self.choices.word("SbyO SbyO TbyO SSbyO");
                self.jump(walk, top);
                format!("{}{target}HrI", self.choices.word("GaCI G DIG GSHrI GSHSrISG"))
            }
            Kind::Registers => {
                self.listing.write(&format!("{}GyivEcc{}", at(source), r2_is(-3)));
                let top = self.label_here();
                let turn = self.choices.word("bO gO bgP bbbP ggP bSO bSSO bbgCMP");
                self.jump(turn, top);
                format!("r{target}I")
            }
            Kind::Wild => {
                self.label_here();
                let letters = self.choices.some(5, |choices| choices.word(WILD)).concat();
                self.listing.write(&letters);
                if self.choices.one_in(2) {
                    let place = self.choices.pick(&self.labels);
                    let test = self.choices.word("JyO KNO ZSZKP ZTZKQ GbCIyO KOaN KQBP zR AN");
                    self.jump(test, place);
                }
                String::new()
            }
        };
        self.listing.write(&letters);
        self.listing.write(self.choices.pick(&["\n", "\n", "\n", "\n", "M\n", "L\n"]));
    }

    /// Slides the pointer along cells, perhaps off an end of memory.
    fn slide(&mut self, source: isize) {
        let start = at(self.choices.pick(&[10, 10, 10, 12, 20, 7, 1000, 1012, 1020]));
        let stride = move_by(self.choices.pick(&[1, 1, 1, -1, 2, -2, 3]));
        let is_counted = !self.choices.one_in(3);
        let near = NEAR[usize::from(!is_counted)];
        let work = self.choices.some(2, |choices| choices.word(near)).concat();
        if is_counted {
            let count = self.choices.word("xaaaa xc GyivEcc xJyivEa");
            self.listing.write(&format!("{}{count}{start}", at(source)));
        } else {
            // A row of values for the scan to pass.
            let row = format!("JaCI{stride}").repeat(self.choices.below(5));
            self.listing.write(&format!("{start}{row}{start}"));
        }
        let top = self.label_here();
        let test = if is_counted { "byO" } else { self.choices.word("GyO GyO GygP GyggQ") };
        self.jump(&format!("{work}{stride}{test}"), top);
        // Only the run knows which cell this is.
        self.listing.write(self.choices.word("TGCM GaCI TGSHrM CI TTHDM"));
    }
}
