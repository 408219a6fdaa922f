//! The identities of `simplify`.
//!
//! Each rule is an example in prefix notation, with what it must become. x and y are bytes, and so
//! is a constant unless it ends in `w`. That, and what is extended, has 32 bits. Each constant and
//! condition of the example is then varied, which finds the near misses, and whatever the pass
//! makes of each variant must agree with it on every x.

use super::evaluator::evaluate;
use crate::clif::{Expr, Inspect, wrap};
use crate::opt::Pass;
use crate::testing::filetests::run;
use cranelift_codegen::cursor::{Cursor, FuncCursor};
use cranelift_codegen::ir::condcodes::IntCC;
use cranelift_codegen::ir::types::{I8, I32};
use cranelift_codegen::ir::{AbiParam, Function, InstBuilder, Opcode, Value};

const ARITHMETIC: &[(&str, &str)] = &[
    ("(iadd x 0)", "x"),
    ("(isub x 0)", "x"),
    ("(bor x 0)", "x"),
    ("(bxor x 0)", "x"),
    ("(ishl x 0)", "x"),
    ("(ushr x 0)", "x"),
    ("(sshr x 0)", "x"),
    ("(imul x 1)", "x"),
    ("(sdiv x 1)", "x"),
    ("(udiv x 1)", "x"),
    ("(band x -1)", "x"),
    ("(imul x 0)", "0"),
    ("(band x 0)", "0"),
    ("(srem x 1)", "0"),
    ("(urem x 1)", "0"),
    ("(isub x 3)", "(iadd x -3)"),
    ("(urem x 8)", "(band x 7)"),
    ("(isub x x)", "0"),
    ("(bxor x x)", "0"),
    ("(band x x)", "x"),
    ("(bor x x)", "x"),
    ("(smin x x)", "x"),
    ("(smax x x)", "x"),
    ("(iadd 3 x)", "(iadd x 3)"),
    ("(imul 3 x)", "(imul x 3)"),
    ("(band 3 x)", "(band x 3)"),
    ("(bor 3 x)", "(bor x 3)"),
    ("(bxor 3 x)", "(bxor x 3)"),
    ("(smin 3 x)", "(smin x 3)"),
    ("(smax 3 x)", "(smax x 3)"),
    ("(iadd (iadd x 3) 4)", "(iadd x 7)"),
    ("(imul (imul x 3) 4)", "(imul x 12)"),
    ("(band (band x 6) 3)", "(band x 2)"),
    ("(imul (iadd x 3) 5)", "(iadd (imul x 5) 15)"),
    ("(iadd (iadd x 3) (iadd y 4))", "(iadd (iadd x y) 7)"),
    ("(isub (iadd x 3) (iadd y 4))", "(iadd (isub x y) -1)"),
    ("(isub (iadd x y) y)", "x"),
    ("(isub (iadd x y) x)", "y"),
];

const WIDTHS: &[(&str, &str)] = &[
    ("(uextend -1)", "255w"),
    ("(sextend -1)", "-1w"),
    ("(ireduce 257w)", "1"),
    ("(ireduce (uextend x))", "x"),
    ("(ireduce (sextend x))", "x"),
    ("(ireduce (band (sextend x) 255w))", "x"),
    ("(ireduce (srem (sextend x) 256w))", "x"),
    ("(ireduce (urem (sextend x) 256w))", "x"),
    ("(ireduce (srem (iadd (uextend x) 255w) 256w))", "(iadd x -1)"),
    ("(ireduce (imul (sextend x) (isub (uextend y) (uextend x))))", "(imul x (isub y x))"),
];

const CHOICES: &[(&str, &str)] = &[
    ("(sle x x)", "1"),
    ("(ult 3 -1)", "1"),
    ("(slt 3 x)", "(sgt x 3)"),
    ("(slt (uextend x) (uextend y))", "(ult x y)"),
    ("(eq (uextend x) 255w)", "(eq x -1)"),
    ("(eq (srem x 8) 0)", "(eq (band x 7) 0)"),
    ("(iadd (select x 3 4) 5)", "(select x 8 9)"),
    ("(sdiv (select x 30 40) 5)", "(select x 6 8)"),
    ("(imul (uextend (slt x 3)) 5w)", "(select (slt x 3) 5w 0w)"),
    ("(eq (slt x 3) 0)", "(sge x 3)"),
    ("(ugt (select (slt x 3) 5 4) 4)", "(slt x 3)"),
    ("(ne (bor (slt x 3) (eq y 4)) 0)", "(bor (slt x 3) (eq y 4))"),
    ("(udiv 1 x)", "(eq x 1)"),
    ("(select 2 x y)", "x"),
    ("(select y x x)", "x"),
    ("(select (slt x 3) 1 0)", "(slt x 3)"),
    ("(select (slt x 3) 0 1)", "(sge x 3)"),
    ("(select (eq x y) x y)", "y"),
    ("(select (ne x y) y x)", "y"),
    ("(select (eq x 3) 3 x)", "x"),
];

const EDGES: [i64; 6] = [-128, -1, 0, 1, 16, 127];

/// Inserts the expression that `words` start with.
fn insert<'a>(words: &mut impl Iterator<Item = &'a str>, at: &mut FuncCursor) -> Value {
    let word = words.next().unwrap();
    if let Some(index) = ["x", "y"].iter().position(|&name| name == word) {
        return at.func.dfg.block_params(at.current_block().unwrap())[index];
    }
    if let Ok(constant) = word.trim_end_matches('w').parse() {
        let ty = if word.ends_with('w') { I32 } else { I8 };
        return Expr::Integer(wrap(ty, constant)).insert(ty, at);
    }
    let first = insert(words, at);
    if let Ok(condition) = word.parse() {
        return Expr::Compare(condition, first, insert(words, at)).insert(I8, at);
    }
    match word.parse().unwrap() {
        opcode @ (Opcode::Uextend | Opcode::Sextend) => Expr::Unary(opcode, first).insert(I32, at),
        Opcode::Ireduce => Expr::Unary(Opcode::Ireduce, first).insert(I8, at),
        Opcode::Select => Expr::Select(first, insert(words, at), insert(words, at)).insert(I8, at),
        opcode => Expr::Binary(opcode, first, insert(words, at)).insert(at.func.type_of(first), at),
    }
}

/// The function of x and y that returns the expression.
fn build(words: &[String]) -> Function {
    let mut function = Function::new();
    let entry = function.dfg.make_block();
    function.layout.append_block(entry);
    for _ in ["x", "y"] {
        function.signature.params.push(AbiParam::new(I8));
        function.dfg.append_block_param(entry, I8);
    }
    let at = &mut FuncCursor::new(&mut function).at_bottom(entry);
    let result = insert(&mut words.iter().map(String::as_str), at);
    at.ins().return_(&[result]);
    let returned = AbiParam::new(function.type_of(result));
    function.signature.returns.push(returned);
    function
}

fn show(function: &Function, value: Value) -> String {
    let (operator, operands) = match function.expr(value) {
        Expr::Integer(constant) if function.type_of(value) == I8 => return constant.to_string(),
        Expr::Integer(constant) => return format!("{constant}w"),
        Expr::Unary(opcode, operand) => (opcode.to_string(), vec![operand]),
        Expr::Binary(opcode, left, right) => (opcode.to_string(), vec![left, right]),
        Expr::Compare(condition, left, right) => (condition.to_string(), vec![left, right]),
        Expr::Select(choice, then, otherwise) => ("select".into(), vec![choice, then, otherwise]),
        _ => return ["x", "y"][function.dfg.value_def(value).num()].into(),
    };
    let operands: Vec<_> = operands.iter().map(|&operand| show(function, operand)).collect();
    format!("({operator} {})", operands.join(" "))
}

fn shown(function: &Function) -> String {
    let last = function.terminator(function.layout.entry_block().unwrap());
    show(function, function.argument(last, 0))
}

/// What may stand in place of `word`: all that there is, or only the edges.
fn alternatives(word: &str, only_edges: bool) -> Vec<String> {
    if word.parse::<IntCC>().is_ok() {
        IntCC::all().iter().map(IntCC::to_string).collect()
    } else if word.ends_with('w') {
        let near = |multiple: i64| (-1..=1).map(move |by| format!("{}w", 128 * multiple + by));
        (-2..=4).flat_map(near).collect()
    } else if word.parse::<i8>().is_err() {
        Vec::new()
    } else if only_edges {
        EDGES.iter().map(i64::to_string).collect()
    } else {
        (-128..128).map(|byte: i64| byte.to_string()).collect()
    }
}

/// `words` with each alternative for one of them, and with the edges for each two.
fn variants(words: &[String]) -> Vec<Vec<String>> {
    let with = |words: &[String], index: usize, only_edges| {
        let mut all = Vec::new();
        for other in alternatives(&words[index], only_edges) {
            all.push([&words[..index], &[other], &words[index + 1..]].concat());
        }
        all
    };
    let mut all = vec![words.to_vec()];
    for first in 0..words.len() {
        all.extend(with(words, first, false));
        for varied in with(words, first, true) {
            all.extend((0..first).flat_map(|second| with(&varied, second, true)));
        }
    }
    all
}

fn check(rules: &[(&str, &str)]) {
    for &(pattern, result) in rules {
        let words: Vec<_> = pattern.replace(['(', ')'], "").split(' ').map(String::from).collect();
        let mut example = build(&words);
        run(Pass::Simplify, &mut example);
        assert_eq!(shown(&example), result, "{pattern}");

        // With many variants, every y would take too long.
        let variants = variants(&words);
        let ys = match pattern.contains('y') {
            false => vec![0],
            true if variants.len() > 20 => vec![-128, -1, 77],
            true => (-128..128).collect(),
        };
        for variant in variants {
            let before = build(&variant);
            let mut after = before.clone();
            if !run(Pass::Simplify, &mut after) {
                continue;
            }
            for x in -128..128 {
                for &y in &ys {
                    let expected = evaluate(&before, &[x, y]);
                    assert!(
                        expected.is_none() || evaluate(&after, &[x, y]) == expected,
                        "{} is not {} for x = {x}, y = {y}",
                        shown(&before),
                        shown(&after)
                    );
                }
            }
        }
    }
}

#[test]
fn the_rules_of_arithmetic_hold() {
    check(ARITHMETIC);
}

#[test]
fn the_rules_of_widths_hold() {
    check(WIDTHS);
}

#[test]
fn the_rules_of_comparisons_and_choices_hold() {
    check(CHOICES);
}
