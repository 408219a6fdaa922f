//! alphaCode in words, and its traps.

use super::lex::foreign_escapes;
use super::syntax::{CURLY_QUOTE_HINT, CURLY_QUOTES, Command, Operand, Program, Test};
use super::types::{Types, infer};
use crate::budgets::Budgets;
use crate::diagnostic::{Problem, Span, quoted, shorten};
use crate::lang::wording::{Explained, Warnings, destination};
use crate::source::Source;
use alphac_runtime::strings::Tag;
use std::collections::BTreeSet;

pub fn meaning(program: &Program, index: usize, source: &Source) -> String {
    let show = |operand: &Operand| match operand {
        Operand::Number(literal) => shorten(&program.numbers[literal.0], 40),
        Operand::Text(text) => format!("{:?}", shorten(text, 40)),
        Operand::Variable(variable) => program.name(*variable).into(),
    };
    let command = &program.code[index].command;
    let condition = match command.test() {
        Some(Test { comparison, operands: [left, right] }) => {
            let sign = ["==", "!=", ">", "<"][*comparison as usize];
            format!("if {} {sign} {} ", show(left), show(right))
        }
        None => String::new(),
    };
    match command {
        Command::Let(variable, value) => format!("{} = {}", program.name(*variable), show(value)),
        Command::Print(value) => format!("write {}", show(value)),
        Command::Get(variable) => format!("read {}", program.name(*variable)),
        Command::Calculate(operator, [left, right]) => {
            let sign = ["+", "-", "*", "/", "%", "^"][*operator as usize];
            format!("{} {sign}= {}", show(left), show(right))
        }
        Command::Goto(_, marker) => {
            let marker = &program.markers[marker.0];
            let target = program.code.get(marker.index).map(|instruction| instruction.span);
            format!("{condition}goto {}", destination(&marker.name, target, source))
        }
        Command::Skip(_) => format!("{condition}skip the next command"),
        Command::Convert(Tag::Number, value) => format!("make {} a number", show(value)),
        Command::Convert(_, value) => format!("make {} a string", show(value)),
        Command::Append([string, more]) => format!("append {} to {}", show(more), show(string)),
        Command::Apply(function, value) => {
            let name = ["sqrt", "sin", "cos", "tan", "round"][*function as usize];
            format!("{0} = {name}({0})", show(value))
        }
        Command::Random(variable) => {
            format!("{} = a random number from 0 up to 1", program.name(*variable))
        }
        Command::AppendToFile([file, value]) => {
            format!("append {} to the file {}", show(value), show(file))
        }
        Command::Exit(status) => format!("end with status {}", show(status)),
        Command::Debug => "write every variable".into(),
    }
}

pub fn explain(program: &Program, source: &Source) -> Vec<Explained> {
    let targets: BTreeSet<_> =
        (0..program.code.len()).filter_map(|index| program.target(index)).collect();
    let explain = |index: usize| Explained {
        span: program.code[index].span,
        instructions: index..index + 1,
        number: None,
        meaning: meaning(program, index, source),
        is_target: targets.contains(&index),
    };
    (0..program.code.len()).map(explain).collect()
}

pub fn warnings(program: &Program, source: &Source) -> Warnings {
    let flow = infer(program, &Budgets::default());
    let spans = program.code.iter().map(|instruction| instruction.span);
    let mut warnings = Warnings::new(spans.zip(flow.reached(program.code.len())));

    // Only reads that are sure to fault are reported, and only the first for each variable.
    let sets = program.code.iter().filter(|instruction| {
        matches!(instruction.command, Command::Let(..) | Command::Get(_) | Command::Random(_))
    });
    let ever_set: BTreeSet<_> =
        sets.filter_map(|instruction| instruction.command.assigned()).collect();
    let mut warned = BTreeSet::new();
    for step in flow.blocks.iter().flat_map(|found| &found.block.steps) {
        let instruction = &program.code[step.index];
        let kinds = [Tag::Text, Tag::Number].map(Types::only);
        if let Some(test) = instruction.command.test()
            && kinds.iter().all(|kind| step.operands.contains(kind))
        {
            let message = "this compares a string with a number, so its answer never changes";
            let hint = match test.operands[usize::from(step.operands[1] == kinds[0])].variable() {
                Some(string) => format!(
                    "`get` reads a string; `num {}` makes it a number",
                    program.name(string)
                ),
                None => "text in quotes is a string, even if it has digits".into(),
            };
            warnings.others.push(Problem::new(instruction.span, message).with_hint(hint));
        }
        let reads = instruction.command.operands().iter().zip(step.operands);
        for ((operand, types), forbidden) in reads.zip(instruction.command.forbidden()) {
            let Some(variable) = operand.variable() else { continue };
            let name = program.name(variable);
            let trouble = match forbidden {
                _ if !ever_set.contains(&variable) => "is read but never set",
                _ if types == Types::only(Tag::Unset) => "is read before it is set",
                Some(Tag::Text) if types == Types::only(Tag::Text) => {
                    "holds a string here, where a number is needed"
                }
                Some(Tag::Number) if types == Types::only(Tag::Number) => {
                    "holds a number here, where a string is needed"
                }
                _ => continue,
            };
            if warned.insert(variable) {
                let hint = name.contains(CURLY_QUOTES).then(|| CURLY_QUOTE_HINT.into());
                let message = format!("the variable {} {trouble}", quoted(name));
                warnings.others.push(Problem { span: instruction.span, message, hint });
            }
        }
    }

    for escape in foreign_escapes(source.code()) {
        let message =
            format!("{} is no escape in alphaCode, and stands for itself", quoted(escape));
        let hint =
            r#"the escapes are \n \t \r \a \b \v \\ \" \'; put any other character in as it is"#;
        warnings
            .others
            .push(Problem::new(Span::of(escape, source.code()), message).with_hint(hint));
    }
    warnings
}
