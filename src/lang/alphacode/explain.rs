//! alphaCode in words, and its traps.

use super::syntax::{CURLY_QUOTE_HINT, CURLY_QUOTES, Command, Operand, Program, Test};
use super::types::{Types, infer};
use crate::budgets::Budgets;
use crate::diagnostic::{Problem, quoted, shorten};
use crate::lang::wording::{Explained, destination, unreached};
use crate::source::Source;
use alphac_runtime::strings::Tag;
use std::collections::BTreeSet;

pub fn meaning(program: &Program, index: usize, source: &Source) -> String {
    let show = |operand: &Operand| match operand {
        Operand::Number(literal) => shorten(&program.numbers[literal.0], 40),
        Operand::Text(text) => format!("{:?}", shorten(text, 40)),
        Operand::Variable(variable) => program.name(*variable).into(),
    };
    match &program.code[index].command {
        Command::Let(variable, value) => format!("{} = {}", program.name(*variable), show(value)),
        Command::Print(value) => format!("write {}", show(value)),
        Command::Get(variable) => format!("read {}", program.name(*variable)),
        Command::Calculate(operator, [left, right]) => {
            format!("{} {}= {}", show(left), ["+", "-", "*", "/", "%", "^"][*operator as usize], show(right))
        }
        Command::Goto(test, marker) => {
            let condition = test.as_ref().map(|Test { comparison, operands: [left, right] }| {
                format!("if {} {} {} ", show(left), ["==", "!=", ">", "<"][*comparison as usize], show(right))
            });
            let target = program.code.get(program.target(*marker)).map(|instruction| instruction.span);
            format!(
                "{}goto {}",
                condition.unwrap_or_default(),
                destination(&program.markers[marker.0].name, target, source)
            )
        }
        Command::Exit(status) => format!("end with status {}", show(status)),
        Command::Debug => "write every variable".into(),
    }
}

pub fn explain(program: &Program, source: &Source) -> Vec<Explained> {
    let target =
        |command: &Command| if let Command::Goto(_, marker) = command { Some(program.target(*marker)) } else { None };
    let targets: BTreeSet<_> = program.code.iter().filter_map(|instruction| target(&instruction.command)).collect();
    let explain = |index: usize| Explained {
        span: program.code[index].span,
        meaning: meaning(program, index, source),
        is_target: targets.contains(&index),
    };
    (0..program.code.len()).map(explain).collect()
}

pub fn warnings(program: &Program) -> Vec<Problem> {
    let flow = infer(program, &Budgets::default());
    let mut warnings =
        unreached(program.code.iter().map(|instruction| instruction.span).zip(flow.reached(program.code.len())));
    let sets =
        program.code.iter().filter(|instruction| matches!(instruction.command, Command::Let(..) | Command::Get(_)));
    let ever_set: BTreeSet<_> = sets.filter_map(|instruction| instruction.command.assigned()).collect();
    let mut warned = BTreeSet::new();
    for step in flow.blocks.iter().flat_map(|found| &found.block.steps) {
        let instruction = &program.code[step.index];
        let reads = instruction.command.operands().iter().zip(step.operands);
        for (variable, types) in reads.filter_map(|(operand, types)| Some((operand.variable()?, types))) {
            let name = program.name(variable);
            let trouble = match types {
                _ if !ever_set.contains(&variable) => "is read but never set",
                _ if types == Types::only(Tag::Unset) => "is read before it is set",
                _ if types == Types::only(Tag::Text) && instruction.command.needs_numbers() => {
                    "holds a string here, where a number is needed"
                }
                _ => continue,
            };
            let hint = name.contains(CURLY_QUOTES).then(|| CURLY_QUOTE_HINT.into());
            let message = format!("the variable {} {trouble}", quoted(name));
            warnings.extend(warned.insert(variable).then_some(Problem { span: instruction.span, message, hint }));
        }
    }
    warnings
}
