//! AlphaBeta's traps.

use super::parse::{Condition, Instruction, Operation, Program, extra};
use super::specialise::{Jump, JumpTarget};
use super::survey::Survey;
use crate::diagnostic::{Problem, Span};
use crate::lang::wording::Warnings;
use crate::options::Options;
use crate::source::Source;
use std::collections::BTreeSet;

pub fn warnings(program: &Program, source: &Source, options: &Options) -> Warnings {
    let survey = Survey::new(program, options);
    let reached = survey.flow.reached(program.code.len());
    let letters = (0..program.code.len()).filter(|&offset| program.code[offset].is_some());
    let mut warnings = Warnings::new(letters.map(|offset| (Span::at(offset), reached[offset])));

    // What --compat would change, and jumps that fault.
    let xor = "this xor, the letter `q`, is logical, but bitwise under --compat";
    let xors = survey.wide_xors.iter().map(|&offset| Problem::new(Span::at(offset), xor));
    warnings.changed_by_compat.extend(xors);
    for (&offset, jumps) in &survey.jumps {
        let traps: BTreeSet<_> = (jumps.iter())
            .filter_map(|jump| {
                Some((trap(program, offset, jump)?, jump.target != JumpTarget::BelowStart))
            })
            .collect();
        for (message, lands) in traps {
            let list = if lands { &mut warnings.changed_by_compat } else { &mut warnings.others };
            list.push(Problem::new(Span::at(offset), message));
        }
    }

    // A jump that lands between like letters was most likely counted before an edit.
    let mut jumps = survey.taken_jumps(program);
    jumps.sort_unstable();
    jumps.dedup();
    for (offset, target) in jumps {
        let letter = |offset: usize| program.code.get(offset).copied().flatten();
        let runs_into = |&offset: &usize| {
            letter(offset - 1).zip(letter(offset)).is_some_and(|(a, b)| a.runs_into(b))
        };
        if let Some(inside) = (1..=target).rev().take(1000).take_while(runs_into).last() {
            let place = source.position(Span::at(target));
            let message = format!("this jumps to {target} ({place}), inside a run of like letters");
            let hint =
                format!("the run starts at {}; a space at the target says it is meant", inside - 1);
            warnings.others.push(Problem::new(Span::at(offset), message).with_hint(hint));
        }
    }

    let code = source.code();
    let remarks =
        code.lines().filter_map(|line| remark(line, options)).map(|it| Span::of(it, code));
    for span in remarks.filter(|span| reached[span.start as usize] && source.map().is_none()) {
        let message = "this looks like a comment, but every letter is an instruction";
        let hint = "remove it, or write the program as rab, which has comments";
        warnings.others.push(Problem::new(span, message).with_hint(hint));
    }

    let may_jump_past = |offset: usize| {
        let is_past =
            |jump: &Jump| jump.holds != Some(false) && i64::from(jump.position) > offset as i64;
        !survey.flow.is_complete || survey.jumps.values().flatten().any(is_past)
    };
    if let Some(offset) = source.recoded_at()
        && may_jump_past(offset)
    {
        let message = "Try It Online counts the file's own bytes, so there a jump past this place \
                       lands elsewhere";
        let hint = "save the file as UTF-8, with LF line ends and no byte-order mark";
        warnings
            .beyond_compat
            .push(Problem::new(Span::new(offset..offset), message).with_hint(hint));
    }

    // A digit that touches a letter is more likely an instruction than a remark.
    let text = code.as_bytes();
    let is_letter = |offset: usize| text.get(offset).is_some_and(u8::is_ascii_alphabetic);
    let seems_extra = |&offset: &usize| {
        extra(text[offset]).is_some()
            && (is_letter(offset + 1) || is_letter(offset.wrapping_sub(1)))
    };
    if !options.extras
        && let Some(offset) = (0..text.len()).find(seems_extra)
    {
        let extra = char::from(text[offset]);
        let message =
            format!("`{extra}` is one of the optional instructions, and does nothing here");
        let hint = "give --extras if the program uses them";
        warnings.others.push(Problem::new(Span::at(offset), message).with_hint(hint));
    }
    warnings
}

/// The offset of the first letter that does something else under `--compat`.
pub fn changed_by_compat(program: &Program, options: &Options) -> Option<usize> {
    let survey = Survey::new(program, options);
    (0..program.code.len()).find(|&offset| match program.code[offset] {
        // Where the analysis gave up, these are changed more likely than not.
        Some(Instruction::Compute(Operation::Xor) | Instruction::Jump(Condition::ResultIsZero))
            if !survey.flow.is_complete =>
        {
            true
        }
        Some(Instruction::Jump(_)) => survey.jumps.get(&offset).into_iter().flatten().any(|jump| {
            jump.target != JumpTarget::BelowStart && trap(program, offset, jump).is_some()
        }),
        _ => survey.wide_xors.contains(&offset),
    })
}

fn trap(program: &Program, offset: usize, jump: &Jump) -> Option<&'static str> {
    let follows_blank = |position: usize| {
        position > 0 && program.code.get(position - 1).is_none_or(Option::is_none)
    };
    match usize::try_from(jump.position) {
        _ if jump.holds == Some(false) => None,
        Ok(position)
            if jump.condition == Condition::ResultIsZero
                && !follows_blank(position)
                && jump.target != JumpTarget::BelowStart =>
        {
            Some("`R` jumps to the position register, but to one before it under --compat")
        }
        Ok(position) if position == offset && jump.condition != Condition::ResultIsZero => {
            Some("this jumps to itself for ever, but is not taken under --compat")
        }
        _ if jump.target == JumpTarget::BelowStart => {
            Some("this jumps to a position below 0, which faults")
        }
        _ => None,
    }
}

/// The letters of `line` that look like a comment: those after a sign that starts one in other
/// languages, or else all, if they are words with a common English one among them.
fn remark<'a>(line: &'a str, options: &Options) -> Option<&'a str> {
    const COMMON: [&str; 26] = [
        "the", "this", "that", "then", "and", "is", "of", "to", "for", "with", "from", "print",
        "prints", "read", "reads", "loop", "input", "output", "count", "down", "it", "show", "set",
        "hello", "program", "until",
    ];
    let signs = ["#", ";", "--", "//", "/*"].into_iter();
    let signs = signs.filter(|sign| !(options.extras && *sign == "//"));
    let letters = |text: &'a str| text.trim_matches(|next: char| !next.is_ascii_alphabetic());
    if let Some(start) = signs.filter_map(|sign| line.find(sign)).min() {
        let inside = line[start..].split("*/").next().unwrap_or_default();
        return Some(letters(inside)).filter(|remark| !remark.is_empty());
    }
    let words: Vec<_> = line.split_whitespace().map(letters).collect();
    let is_word = |word: &str| {
        word.bytes().skip(1).all(|letter| letter.is_ascii_lowercase())
            && word.contains(['a', 'e', 'i', 'o', 'u'])
    };
    let is_common = |word: &str| COMMON.iter().any(|common| common.eq_ignore_ascii_case(word));
    let is_phrase = |pair: &&[&str]| pair.iter().all(|it| is_word(it) || is_common(it));
    let pair =
        words.windows(2).filter(is_phrase).find(|pair| pair.iter().any(|it| is_common(it)))?;
    Some(letters(&line[Span::of(pair[0], line).start as usize..]))
}
