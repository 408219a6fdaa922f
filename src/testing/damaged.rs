//! Damaged programs and random bytes through the decoder, the parsers and all that reads their
//! results.

use super::any_input::{assembles, decodes, parses};
use super::generators::generate;
use super::{Choices, for_all, setting};
use crate::{Language, Options};

/// Pieces that mean something to some reader, with `|` between them.
const SPLINTERS: &[u8] = b"\"|'|\\|:|#|;|,|-| |\n|\r|\t|\0|\x1b|\xff\xfe|\xfe\xff|\xef\xbb\xbf|\
    \xc3|\xd8|\xc2\xa0|\xe2\x80\x9c|\xf0\x9f\x98\x80|LCL:|O|C|goto |1e999|99999999999999999999|\
    JUMPZ a|a:";

/// Byte-order marks, and a start that is none.
const MARKS: [&[u8]; 4] = [b"\x1b", b"\xff\xfe", b"\xfe\xff", b"\xef\xbb\xbf"];

fn damaged(mut bytes: Vec<u8>, choices: &mut Choices) -> Vec<u8> {
    let splinters: Vec<_> = SPLINTERS.split(|&byte| byte == b'|').collect();
    for _ in 0..choices.below(6) {
        let start = choices.below(bytes.len() + 1);
        let end = bytes.len().min(start + choices.pick(&[0, 0, 1, 3, 40]));
        let splinter = if choices.one_in(4) {
            vec![choices.below(256) as u8]
        } else {
            choices.pick(&splinters).into()
        };
        bytes.splice(start..end, splinter);
    }
    bytes
}

fn cases() -> u64 {
    setting("ALPHAC_TEST_INPUTS", 500)
}

#[test]
fn any_bytes_decode_or_are_refused() {
    let make = |choices: &mut Choices| {
        damaged([choices.pick(&MARKS).into(), choices.bytes(), choices.bytes()].concat(), choices)
    };
    for_all(4 * cases(), make, |bytes| decodes(&bytes));
}

#[test]
fn any_text_is_explained_or_refused() {
    for language in Language::all() {
        let make = |choices: &mut Choices| {
            damaged(generate(language, &mut Options::default(), choices).text.into(), choices)
        };
        for_all(cases(), make, |bytes| parses(language.into(), &bytes));
    }
}

#[test]
fn any_statements_assemble_or_are_refused() {
    let forms = [
        "PUSH K;push -3;PUSH '#';PUSH '\\n';POP;add;ROT;b: OUTPUT;JUMP b;JUMPZ a;JUMPNZ b;SKIP 2;\
         SKIP LASTP;PRINT \"é\\n\"",
        "r1 = K;r2 -= 0x1f;b: r3 = r1 xor r2;goto b;if r3 == 0 goto a;print \"é\\n\";letters ZYZN",
        "1 K a;b: 2, 'x', next;0 0 end;3 4 b;K 0 -2",
    ];
    let make = |choices: &mut Choices| {
        let lines: Vec<_> = choices.pick(&forms).split(';').chain(["a:", "const K = 7"]).collect();
        damaged(choices.some(12, |choices| choices.pick(&lines)).join("\n").into(), choices)
    };
    for_all(cases(), make, |bytes| assembles(&bytes));
}
