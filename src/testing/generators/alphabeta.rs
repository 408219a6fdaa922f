//! Random AlphaBeta programs: lines of one width, so that a jump can aim at any of them.

use super::brainfuck;
use crate::testing::{Choices, Sample};

const LINE_WIDTH: usize = 120;

/// Small steps, extreme values, and the idioms of translated programs.
const IDIOMS: &str = "a b g h c k l x y z A B C D E F G H I J K L M CM S T S T Y YWWWWWWWWWWUUSS m n o p q r s t u v w \
    ggu gggv yhu AtE aCI GbCI GaykkiiiiiggggggvI xaayiiigwE ygggwE yggv yggu ygggtE SGTH GHs Gy Z ZZ é";

/// The optional instructions, on values that are known and on some that are not.
const EXTRAS: &str =
    "1 2 3 4 5 6 7 8 9 + / 9 M M J K J1 K+ JK/ K8 J5 b6 G7I G9 yggg+I yg/E J9 A9 C9 h e S GbCI 0";

/// Steps of loops that only count, and of some that nearly do.
const COUNTS: &str = "GaCI GbCI GbbbCI GbbCI SGccCIT TGaCIS YSSGbCIY GaykkiiiiiggggggvI GeecccccaaaaaykkiiiiiggggggvI \
    SGaaaykkiiiiiggggggvIT GbyggggvEaaaavI GbyggggvI GayiiiiiiggggvI b g SCIT SxCIT GSCIT HDrI S a aaa d GaaaCI GSHrIT SGTHtESSHrITT";

pub fn move_by(amount: isize) -> String {
    let letters = if amount < 0 { ["X", "V", "T"] } else { ["W", "U", "S"] };
    let size = amount.unsigned_abs();
    [size / 100, size / 10 % 10, size % 10]
        .into_iter()
        .zip(letters)
        .map(|(count, letter)| letter.repeat(count))
        .collect()
}

pub fn sample(choices: &mut Choices) -> Sample {
    if choices.below(5) < 2 {
        return Sample {
            text: brainfuck::to_alphabeta(&brainfuck::program(choices)),
            input: choices.bytes(),
        };
    }
    let line_count = 1 + choices.below(12);
    // Only if every cell is known to be a byte is a count modulo 256 one.
    let idioms = choices.pick(&[IDIOMS, IDIOMS, EXTRAS, "xJCI S T GCM GaykkiiiiiggggggvI JSO"]);
    let line = |index: usize, choices: &mut Choices| {
        if choices.one_in(4) {
            let body = choices.some(3, |choices| choices.word(COUNTS)).concat();
            let test =
                choices.word("GyO GyO GyggO xHO yO GyiiQ GyP GygggggQ yiQ yjP ykO GSHTQ GSHTP");
            return format!("{body}ZY{}Z{test}", move_by((LINE_WIDTH * index) as isize));
        }
        let work = choices.some(4, |choices| choices.word(idioms)).concat();
        let target = (LINE_WIDTH * choices.below(line_count + 1)) as isize
            + choices.pick(&[0, 0, 0, 0, 1, 3, -1]);
        let aim = match choices.below(9) {
            0..=2 => return work,
            3 | 4 => format!("Z{}Z", move_by(choices.pick(&[1, 1, 2, -1, 7, 120, -120]))),
            _ => format!("ZY{}Z", move_by(target)),
        };
        work + &aim + choices.word("O N P Q R AN GbCIyO JyO zR KNO KPQ KOaN KQBP KP9Q")
    };
    let lines =
        (0..line_count).map(|index| format!("{:1$}\n", line(index, choices), LINE_WIDTH - 1));
    let text: String = lines.collect();
    // A target that moves on with every jump has a copy made for each, until the budget is spent.
    Sample { text: text + &"KZSZO".repeat(choices.pick(&[0, 0, 0, 3])), input: choices.bytes() }
}
