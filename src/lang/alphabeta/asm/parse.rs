//! The statements of `rab`.

use super::{Addition, Statement};
use crate::diagnostic::{Problem, nearest_name, quoted, shorten};
use crate::lang::alphabeta::explain::{TESTS, phrase};
use crate::lang::alphabeta::parse::{extra, instruction};
use crate::lang::assembly::{Listing, Scanner};
use crate::options::Options;
use rustc_hash::FxHashMap;

/// Jumps if the registers are equal, and then if they are not.
pub const ALWAYS: &str = "NO";
/// Does nothing. Every statement has a letter, so that the debugger can stop at it.
const NOTHING: &str = "ZZ";

/// The registers that take a value, each with its letters that add 1 and that clear.
const COUNTERS: [(&str, u8, &str); 3] =
    [("r1", b'a', "x"), ("r2", b'g', "y"), ("pointer", b'S', "Y")];

pub struct Parser {
    /// The letter and the words of each statement that has no operand, by its [`key`].
    phrases: FxHashMap<String, (char, String)>,
    has_extras: bool,
}

/// The rest of `line`, which it takes, in one letter case and spacing.
fn key(line: &mut Scanner) -> String {
    let mut key = String::new();
    while let Some(token) = line.token() {
        key.extend([token, " "]);
    }
    key.make_ascii_lowercase();
    key
}

impl<'a> Statement<'a> {
    fn new(letters: impl Into<String>, meaning: impl Into<String>) -> Self {
        let letters = Some(letters.into()).filter(|it| !it.is_empty()).unwrap_or(NOTHING.into());
        Statement { letters, addition: None, target: None, meaning: meaning.into() }
    }
}

impl Parser {
    pub fn new(options: &Options) -> Parser {
        let phrases = (0..128).filter_map(|byte| {
            let words = phrase(instruction(byte).or(extra(byte))?)?;
            Some((key(&mut Scanner::new(&words)), (char::from(byte), words)))
        });
        Parser { phrases: phrases.collect(), has_extras: options.extras }
    }

    pub fn statement<'a>(
        &self,
        listing: &mut Listing<'a>,
        line: &mut Scanner<'a>,
    ) -> Option<Statement<'a>> {
        let mut whole = *line;
        let key = key(&mut whole);
        let span = listing.span(line.rest()).through(listing.span(whole.rest()));
        let refusal = |message: &str, hint: &str| Problem::new(span, message).with_hint(hint);
        match self.phrases.get(&key) {
            Some(('Z', _)) => {
                let hint = "`pointer` always names the pointer, and a jump names a label";
                return listing.reject(refusal("the assembler owns the mode", hint));
            }
            Some((letter, _)) if !letter.is_alphabetic() && !self.has_extras => {
                return listing.reject(refusal("this is an optional instruction", "give --extras"));
            }
            Some((letter, words)) => {
                *line = whole;
                return Some(Statement::new(*letter, words));
            }
            None => {}
        }

        let jump = |letters: &str, test: String, target| Statement {
            target: Some(target),
            ..Statement::new(letters, test + "goto ")
        };
        if line.eat("goto") {
            return Some(jump(ALWAYS, String::new(), listing.target(line)?));
        } else if line.eat("print") {
            return Some(print(&listing.string(line)?));
        } else if line.eat("letters") {
            return self.letters(listing, line);
        }
        let mut ahead = *line;
        if ahead.eat("if") {
            let test = TESTS.iter().position(|test| ahead.eat(test)).filter(|_| ahead.eat("goto"));
            let Some(test) = test else {
                let hint = format!("write `if TEST goto LABEL`, with one of {}", TESTS.join(", "));
                return listing.reject(refusal("AlphaBeta has no such jump", &hint));
            };
            *line = ahead;
            let words = format!("if {} ", TESTS[test]);
            return Some(jump(&"NOPQR"[test..=test], words, listing.target(line)?));
        }

        // What is left names a register, a sign and a value.
        let register = ahead.token().unwrap_or_default().to_ascii_lowercase();
        let sign = ["=", "+=", "-="].into_iter().find(|sign| ahead.eat(sign));
        let word = ahead.word().unwrap_or(ahead.rest());
        let first = Scanner::new(word).token().unwrap_or_default();
        let is_value = !super::FORM.keywords.iter().any(|it| it.eq_ignore_ascii_case(first))
            && (ahead.rest().is_empty() || listing.find_value(word).is_some());
        let counter = COUNTERS.into_iter().find(|&(name, ..)| name == register);
        let zero = listing.find_value(word).is_some_and(|value| value.narrow() == Some(0));
        match (counter, sign) {
            (Some((name, one, clear)), Some(sign)) if is_value => {
                *line = ahead;
                let value = listing.bounded(word, "a register's value", [i32::MIN, i32::MAX])?;
                let amount = i64::from(value) * if sign == "-=" { -1 } else { 1 };
                let letters = if sign == "=" {
                    clear
                } else if value == 0 {
                    NOTHING
                } else {
                    ""
                };
                Some(Statement {
                    letters: letters.into(),
                    addition: Some(Addition::new(one, amount)),
                    ..Statement::new(NOTHING, format!("{name} {sign} {value}"))
                })
            }
            (_, Some("=")) if register == "r3" && zero => {
                *line = ahead;
                Some(Statement::new("z", "r3 = 0"))
            }
            (_, Some(_)) if register == "position" => {
                let hint = "write `goto LABEL`, or `if r1 == r2 goto LABEL`";
                listing.reject(refusal("the assembler owns the position register", hint))
            }
            _ => listing.reject(refusal("AlphaBeta has no such statement", &self.nearest(&key))),
        }
    }

    /// How to do what the statement with this `key`, which is none, plainly means.
    fn nearest(&self, key: &str) -> String {
        let tokens: Vec<_> = key.split_whitespace().collect();
        let is_register = |token: &str| matches!(token, "r1" | "r2" | "r3");
        let computing = |sign: &[&str]| {
            let sign = match &*sign.concat() {
                "%" => "mod".into(),
                "**" => "^".into(),
                "&&" => "and".into(),
                "||" => "or".into(),
                "&" => "bitwise and".into(),
                "|" => "bitwise or".into(),
                other => other.to_owned(),
            };
            let (_, words) =
                self.phrases.get(&self::key(&mut Scanner::new(&format!("r3 = r1 {sign} r2"))))?;
            Some(format!("arithmetic is from r1 and r2 into r3; the nearest is `{words}`"))
        };
        let advice = match tokens[..] {
            [register @ ("r1" | "r2" | "pointer"), sign @ ("+" | "-"), same] if sign == same => {
                Some(format!("write `{register} {sign}= 1`"))
            }
            [register @ ("r1" | "r2" | "pointer"), "=", same, sign @ ("+" | "-"), value]
                if register == same && !is_register(value) =>
            {
                Some(format!("write `{register} {sign}= VALUE`"))
            }
            ["write", ..] => Some("write `write r3 as a byte` or `write r3 as a number`".into()),
            ["read", ..] => Some("write `read r1` or `read r2`".into()),
            ["memory", ..] => Some("a cell is set from r3 alone, by `memory[pointer] = r3`".into()),
            [_, "=", "memory", ..] => {
                Some("a cell is read by `r1 = memory[pointer]`, or into r2".into())
            }
            ["pointer", ..] | [.., "pointer"] => {
                Some("the pointer is only set to a value or stepped; count in a loop".into())
            }
            ["r3", "=", _] | ["r3", "=", "-", _] | ["r3", "+" | "-", "=", _] => {
                Some("r3 takes no value but 0; put it in r1, and copy that with `r3 = r1`".into())
            }
            [first, "=", _, ref sign @ .., _] | [first, ref sign @ .., "=", _]
                if is_register(first) =>
            {
                computing(sign)
            }
            _ => None,
        };
        let slip = || {
            let keywords = ["goto", "if", "print", "letters", "const", "write", "read", "memory"];
            nearest_name(tokens[0], keywords).map(|near| format!("did you mean `{near}`?"))
        };
        advice.or_else(slip).unwrap_or("`alphac help rab` lists the statements".into())
    }

    fn letters<'a>(&self, listing: &mut Listing, line: &mut Scanner) -> Option<Statement<'a>> {
        let start = line.rest();
        let mut letters = String::new();
        while let Some(word) = line.word() {
            let is_known = |next: char| {
                next.is_ascii_alphabetic()
                    || self.has_extras && u8::try_from(next).ok().and_then(extra).is_some()
            };
            if let Some(wrong) = word.matches(|next| !is_known(next)).next() {
                let problem =
                    listing.problem(wrong, format!("{} is no instruction", quoted(wrong)));
                return listing.reject(problem.with_hint("0 to 9, + and / need --extras"));
            }
            letters += word;
        }
        if letters.is_empty() {
            return listing.refuse(start, "expected letters here");
        }
        if letters.matches('Z').count() % 2 == 1 {
            let span = listing.span(start).through(listing.span(line.rest()));
            let problem = Problem::new(span, "these letters leave the mode flipped");
            return listing.reject(problem.with_hint("add a `Z`"));
        }
        let meaning = format!("letters {}", shorten(&letters, 40));
        Some(Statement::new(letters, meaning))
    }
}

/// Steps r1 from each byte of `text` to the next, and writes it through r3.
fn print<'a>(text: &str) -> Statement<'a> {
    let mut letters = String::from(if text.is_empty() { "" } else { "x" });
    let mut held = 0;
    for byte in text.bytes().map(i64::from) {
        Addition::new(b'a', byte - held).write(&mut letters);
        letters += "CL";
        held = byte;
    }
    Statement::new(letters, format!("print \"{}\"", shorten(text, 40)))
}
