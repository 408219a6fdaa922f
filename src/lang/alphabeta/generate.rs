//! Random AlphaBeta programs: lines of one width, so that a jump can aim at any of them.

use crate::testing::{Choices, Sample};

const LINE_WIDTH: usize = 30;

/// Small steps, extreme values, and the idioms of translated programs.
const IDIOMS: &str = "a b g h c k l x y z A B C D E F G H I J K L M CM S T S T Y YWWWWWWWWWWUUSS m n o p q r s t u v w \
    ggu gggv yhu AtE aCI GbCI GaykkiiiiiggggggvI xaayiiigwE yggv yggu ygggtE SGTH GHs Gy Z ZZ é";

fn move_by(amount: isize) -> String {
    let letters = if amount < 0 { ["X", "V", "T"] } else { ["W", "U", "S"] };
    let size = amount.unsigned_abs();
    [size / 100, size / 10 % 10, size % 10]
        .into_iter()
        .zip(letters)
        .map(|(count, letter)| letter.repeat(count))
        .collect()
}

pub fn sample(choices: &mut Choices) -> Sample {
    let line_count = 1 + choices.below(12);
    let line = |choices: &mut Choices| {
        let work = choices.some(4, |choices| choices.word(IDIOMS)).concat();
        let target = (LINE_WIDTH * choices.below(line_count + 1)) as isize + choices.pick(&[0, 0, 0, 0, 1, 3, -1]);
        let aim = match choices.below(8) {
            0..=2 => return work,
            3 => format!("Z{}Z", move_by(choices.pick(&[1, -1, 7, 30, -30]))),
            _ => format!("ZY{}Z", move_by(target)),
        };
        work + &aim + choices.word("O N P Q R AN GbCIyO JyO zR")
    };
    let lines = (0..line_count).map(|_| format!("{:1$}\n", line(choices), LINE_WIDTH - 1));
    Sample { text: lines.collect(), input: choices.bytes() }
}

#[test]
fn samples_both_fit_and_spend_the_budget() {
    let budgets = crate::options::Budgets { specialisation: 20, ..Default::default() };
    let is_spent = |sample: &Sample| {
        !super::specialise::specialise(&super::parse::parse(&sample.text), &Default::default(), &budgets).is_complete
    };
    assert!((15..200).contains(&crate::testing::count_samples(sample, is_spent)));
}
