//! `rab`: AlphaBeta in the words that `explain` prints, with labels.

mod layout;
mod parse;

use crate::lang::Parsed;
use crate::lang::assembly::{Form, Listing, Output, Place};
use crate::options::Options;
use crate::source::SourceMap;

pub const FORM: Form = Form {
    name: "rab",
    is_label: |name| !name.contains(['"', '\'', '=']),
    keywords: &["r1", "r2", "r3", "pointer", "position", "memory"],
    assemble,
};

/// Letters that add an amount, which may be far too many to write out before the size is checked.
#[derive(Clone, Copy)]
struct Addition {
    /// The letter that adds 1. The next five add -1, 10, -10, 100 and -100.
    one: u8,
    /// How many ones, tens and hundreds it takes.
    counts: [i64; 3],
}

impl Addition {
    /// The fewest letters that add `amount`: 98 is a hundred and two minus ones.
    fn new(one: u8, amount: i64) -> Addition {
        let nearest = |amount: i64, unit| [0, 1].map(|up| amount.div_euclid(unit) + up);
        let choices = nearest(amount, 100).into_iter().flat_map(|hundreds| {
            let rest = amount - 100 * hundreds;
            nearest(rest, 10)
                .map(|tens| Addition { one, counts: [rest - 10 * tens, tens, hundreds] })
        });
        choices.min_by_key(|choice| choice.length()).expect("there are four")
    }

    fn length(self) -> usize {
        self.counts.iter().map(|count| count.unsigned_abs() as usize).sum()
    }

    fn write(self, code: &mut String) {
        for (digit, count) in (0..3).zip(self.counts).rev() {
            let letter = char::from(self.one + 2 * digit + u8::from(count < 0));
            code.extend(std::iter::repeat_n(letter, count.unsigned_abs() as usize));
        }
    }
}

struct Statement<'a> {
    letters: String,
    /// What follows the letters.
    addition: Option<Addition>,
    /// For a jump, the label whose address must be in the position register before the letters.
    target: Option<(Place, &'a str)>,
    meaning: String,
}

fn assemble(mut listing: Listing, options: &Options) -> Parsed<SourceMap> {
    let parser = parse::Parser::new(options);
    let mut lines = listing.parse(|listing, line, _| parser.statement(listing, line))?;
    let layout = layout::Layout::new(&lines, &listing.targets).map_err(|problem| vec![problem])?;
    let mut output = Output::default();
    for index in 0..lines.len() {
        let mut meaning = std::mem::take(&mut lines[index].statement.meaning);
        if let Some(target) = lines[index].statement.target {
            meaning += &listing.destination(target, &lines);
        }
        let entry = layout.write(Place(index), &lines[index].statement, &mut output.code);
        output.end_statement(lines[index].written, meaning, entry, output.code.len());
    }
    Ok(output.finish(&listing))
}
