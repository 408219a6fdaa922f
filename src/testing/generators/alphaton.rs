//! Random Alphaton programs, with the answers to their questions.

use super::Sample;
use crate::Options;
use crate::testing::Choices;

/// The most bits that an integer may have.
const MAX_BITS: i128 = 1 << 24;

/// Commands that ask nothing.
const COMMANDS: &str = "A S AAA SS s l M D E L R L R Z X P p e sRML sLDR RRRRRRRRRRRRRR RAL XL RZ";

/// Work on a cell beside a loop's counter: counts, products, quotients, rounding down, moves.
const WORK: &str = "A A A S S AAA SS M M D D DM sM AM As l E p P RAL RAsLM RAsLD sRlAL XL RZ";

struct Writer<'a, 'b> {
    choices: &'a mut Choices<'b>,
    /// Whether numbers may be as large as they can be. Roots and powers of those take too long.
    is_vast: bool,
    /// The labelled bodies, unless they are written inline.
    bodies: Option<String>,
    main: String,
    answers: String,
    /// Whether each answer is sure to meet its question, which it is not after a loop that reads.
    is_in_step: bool,
}

pub fn sample(options: &mut Options, choices: &mut Choices) -> Sample {
    let mut writer = Writer {
        is_vast: choices.one_in(16),
        bodies: (!choices.one_in(3)).then(String::new),
        main: String::new(),
        answers: String::new(),
        is_in_step: true,
        choices,
    };
    // With nothing saved, the first `D` would end the program.
    writer.value();
    writer.main += writer.choices.word("s s sR sRRR");
    for _ in 0..=writer.choices.below(3) {
        for _ in 0..writer.choices.below(4) {
            writer.step();
        }
        writer.counted_loop();
    }
    writer.main += writer.choices.word("pRpRpRp pRpRpLLLp RpRp p");
    let Writer { is_vast, bodies, main, mut answers, .. } = writer;

    let mut text = main + &bodies.unwrap_or_default();
    if is_vast {
        // Each operation takes a millisecond, and decimal digits would take seconds.
        text = text.replace('p', "P");
        options.show_state = false;
        options.fuel = Some(4);
        options.max_memory = 256 << 20;
    }
    // For loops that read: these suit every question.
    answers += &choices.word("3_ 3_5_ x").replace('_', " ").repeat(20);
    Sample { text, input: answers.into() }
}

impl Writer<'_, '_> {
    fn ask(&mut self, commands: &str, answers: &[i128]) {
        self.main += commands;
        for answer in answers {
            self.answers += &format!("{answer} ");
        }
    }

    /// Gives the cell one of the last integers with the sign of `sign`.
    fn vast_value(&mut self, sign: i128) {
        // The limit itself is too large, so this is `(limit / 2 - 1) * 2`, or beside that.
        let (inwards, outwards) = if sign > 0 { ("S", "A") } else { ("A", "S") };
        self.ask("IsIm", &[MAX_BITS - 1, 2 * sign.signum(), 1]);
        self.ask(&format!("{inwards}sIM"), &[2]);
        self.main += self.choices.pick(&[outwards, outwards, outwards, "", inwards]);
    }

    /// Gives the cell any value.
    fn value(&mut self) {
        if self.is_vast && self.choices.one_in(4) {
            let sign = self.choices.pick(&[1, -1]);
            self.vast_value(sign);
        } else if self.choices.one_in(4) {
            self.main += self.choices.word("EAAA ESS EAAAAAAAsM EAAsMMMsMsMsMsM");
        } else {
            let value = self.choices.integer() * self.choices.pick(&[1, 1, 1, 1, 1, 1 << 40]);
            self.ask("I", &[value]);
        }
    }

    fn step(&mut self) {
        // A cell, a length or an exponent. The edges may fault.
        let edge = self.choices.pick(&[16, 64, 0, -1]);
        let small = self.choices.pick(&[3, 2, 1, 4, 5, 7, 14, 15, 15, edge]);
        match self.choices.below(16) {
            0..=4 => {
                self.main += "R";
                self.value();
                self.main += self.choices.word("L sL  RL");
            }
            5..=9 => self.main += self.choices.word(COMMANDS),
            10 => self.ask("i", &[small]),
            11 => self.ask("c", &[small]),
            12 => {
                let least = self.choices.integer();
                self.ask("r", &[least, least + small]);
            }
            13 if !self.is_vast => {
                let base = self.choices.integer();
                let function = self.choices.pick(&[1, 1, 2, 3]);
                self.ask("IsIm", &[small, base, function]);
            }
            // A delay is read only where it cannot make the test wait.
            _ if self.is_in_step => self.ask("d", &[0]),
            _ => {}
        }
    }

    fn counted_loop(&mut self) {
        // How the counter starts, steps and is tested. A body's `C` may come before its step.
        let (stride, before, after) = self.choices.pick(&[
            (1, "", "SC"),
            (1, "", "SC"),
            (1, "", "SC"),
            (1, "S", "C"),
            (1, "C", "S"),
            (1, "", "CS"),
            (-1, "", "AC"),
            (-1, "C", "A"),
            (2, "", "SSC"),
            (2, "SC", "S"),
            (1, "", "DC"),
            // These slide along the tape.
            (1, "", "RC"),
            (1, "", "SXC"),
            (1, "", "LC"),
        ]);
        let trips = self.choices.pick(&[3, 2, 5, 1, 14, 40, 300, 0]);
        match self.choices.below(8) {
            2.. if self.is_vast => self.vast_value(stride),
            0..=4 => self.ask("I", &[stride * trips]),
            5 | 6 => {
                let letter = if stride < 0 { "S" } else { "A" };
                self.main += &format!("E{}", letter.repeat((stride.abs() * trips % 64) as usize));
            }
            _ => self.value(),
        }

        // Going there and back makes a loop stationary, unless the tape ends on the way.
        let mut work = String::new();
        for _ in 0..self.choices.below(4) {
            let distance = self.choices.pick(&[1, 1, 2, 3]);
            let [there, back] = if self.choices.one_in(12) { ["L", "R"] } else { ["R", "L"] };
            let commands = match self.choices.below(20) {
                0..=13 => self.choices.word(WORK).into(),
                // A second exit.
                14..=16 => self.choices.word("SC AC CS DC").into(),
                17 => self.choices.word(COMMANDS).into(),
                _ if self.is_vast => "A".into(),
                // So many steps are more than one basic block.
                18 if self.choices.one_in(4) => "AS".repeat(81),
                _ => {
                    self.is_in_step = false;
                    self.choices.word("I I I i r c m").to_string()
                }
            };
            work += &format!("{}{commands}{}", there.repeat(distance), back.repeat(distance));
        }
        let body = format!("{before}{work}{after}");
        match &mut self.bodies {
            Some(bodies) => {
                self.main += "O";
                *bodies += &format!("\nLCL: {body}");
            }
            // An inline body ends at its first `C`.
            None => self.main += &format!(" O{}C ", body.replace('C', "")),
        }
    }
}
