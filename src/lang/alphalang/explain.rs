//! AlphaLang in words, and its traps, from the routes that the compiler finds.

use super::control_flow::{Exit, find_blocks, target, unknown_skips};
use super::parse::{Opcode, Operand, Program};
use crate::budgets::Budgets;
use crate::diagnostic::Problem;
use crate::lang::wording::{Explained, Warnings, alternatives, destination};
use crate::source::Source;
use std::collections::{BTreeMap, BTreeSet};

pub fn name(opcode: Opcode) -> String {
    format!("{opcode:?}").to_lowercase()
}

/// What the token at `index` does as `opcode`. `offsets` are the amounts that it may skip by, where
/// they are known.
pub fn meaning(
    program: &Program,
    index: usize,
    opcode: Option<Opcode>,
    offsets: &[i64],
    source: &Source,
) -> String {
    let operand = program.operand(&program.tokens[index]);
    let operand_text = match operand {
        Operand::Small(value) => value.to_word().to_string(),
        Operand::Large { is_negative: true, .. } => "a large negative number".into(),
        Operand::Large { .. } => "a large number".into(),
        Operand::Popped => "popped".into(),
        Operand::Pushed => "pushed".into(),
    };
    let go = |&offset: &i64| match target(index, offset) {
        None => "before the start (fault)".into(),
        Some(_) if offset == i64::MAX => "the end".into(),
        Some(token) => {
            // An index of 32 bits may be too small for the number.
            let number = offset.saturating_add(index as i64 + 1);
            destination(number, program.tokens.get(token).map(|token| token.span), source)
        }
    };
    match (opcode, operand) {
        (None, _) => "nothing".into(),
        (Some(Opcode::Push), _) => format!("push {operand_text}"),
        (Some(Opcode::Skip), Operand::Small(offset)) => {
            format!("skip {operand_text}: goto {}", go(&offset.to_word()))
        }
        (Some(Opcode::Skip), _) if offsets.is_empty() => format!(
            "skip {operand_text}: goto a token that depends on the run, with origin {}",
            program.tokens[index].origin_after_skip.as_char()
        ),
        (Some(Opcode::Skip), _) => {
            format!("skip {operand_text}: goto {}", alternatives(offsets.iter().map(go)))
        }
        (Some(opcode), _) => name(opcode),
    }
}

/// How control comes to a letter.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Route {
    InLine,
    /// From the skip at this index.
    Skip(usize),
}

/// Every route to every letter, but for those that start at a skip by an unknown amount: they would
/// lead everywhere.
struct Survey {
    has_all_routes: bool,
    routes: Vec<BTreeSet<Route>>,
    /// The known amounts of each skip that has no unknown one.
    offsets: BTreeMap<usize, Vec<i64>>,
}

impl Survey {
    fn new(program: &Program) -> Survey {
        let flow = find_blocks(program, &Budgets::default());
        let has_all_routes = flow.is_complete && unknown_skips(&flow).next().is_none();
        let length = program.tokens.len();
        let mut routes = vec![BTreeSet::new(); length];
        let mut arrive = |index: usize, route| {
            if let Some(routes) = routes.get_mut(program.letter_from(index)) {
                routes.insert(route);
            }
        };
        arrive(0, Route::InLine);

        // The routes from skips. Once one can land anywhere almost any letter can be a skip, so
        // then only those that are skips in line count.
        let mut offsets: BTreeMap<usize, BTreeSet<i64>> = BTreeMap::new();
        for found in &flow.blocks {
            if let Exit::Skip(amounts) = &found.block.exit
                && let Some(skip) = found.block.steps.last()
                && (has_all_routes || program.is_skip_in_line(skip.index))
            {
                offsets.entry(skip.index).or_default().extend(amounts);
                for index in amounts.iter().filter_map(|&amount| target(skip.index, amount)) {
                    arrive(index, Route::Skip(skip.index));
                }
            }
        }
        for index in unknown_skips(&flow) {
            offsets.remove(&index);
        }
        let offsets = offsets
            .into_iter()
            .map(|(index, amounts)| (index, amounts.into_iter().collect()))
            .collect();

        // The routes in line only lead forwards, so one pass finds them all.
        let mut survey = Survey { has_all_routes, routes, offsets };
        for index in 0..length {
            let falls_through =
                survey.meanings(program, index).any(|(_, opcode)| opcode != Some(Opcode::Skip));
            if falls_through
                && let Some(next) = survey.routes.get_mut(program.letter_from(index + 1))
            {
                next.insert(Route::InLine);
            }
        }
        survey
    }

    fn meanings(
        &self,
        program: &Program,
        index: usize,
    ) -> impl Iterator<Item = (Route, Option<Opcode>)> {
        self.routes[index].iter().map(move |&route| {
            let origin = match route {
                Route::InLine => program.origin_in_line(index),
                Route::Skip(skip) => program.tokens[skip].origin_after_skip,
            };
            (route, program.opcode(index, origin))
        })
    }

    /// The opcodes that the letter at `index` can have, each with its routes. If none reaches it,
    /// that in line.
    fn readings(&self, program: &Program, index: usize) -> Vec<(Option<Opcode>, Vec<Route>)> {
        let mut readings: Vec<(_, Vec<_>)> = Vec::new();
        for (route, opcode) in self.meanings(program, index) {
            match readings.iter_mut().find(|(other, _)| *other == opcode) {
                Some((_, routes)) => routes.push(route),
                None => readings.push((opcode, vec![route])),
            }
        }
        if readings.is_empty() {
            readings.push((program.opcode(index, program.origin_in_line(index)), Vec::new()));
        }
        readings
    }

    fn is_target(&self, index: usize) -> bool {
        self.routes[index].iter().any(|route| matches!(route, Route::Skip(_)))
    }
}

pub fn explain(program: &Program, source: &Source) -> Vec<Explained> {
    let survey = Survey::new(program);
    let name = |route: &Route| match *route {
        Route::InLine => "in line".into(),
        Route::Skip(skip) => format!("from {}", source.position(program.tokens[skip].span)),
    };
    let mut lines: Vec<Explained> = Vec::new();
    for index in (0..program.tokens.len()).filter(|&index| program.tokens[index].letter.is_some()) {
        // A letter with several meanings says which routes give it each.
        let readings = survey.readings(program, index);
        let offsets = survey.offsets.get(&index).map_or(&[][..], Vec::as_slice);
        let mut meanings = Vec::new();
        for (opcode, routes) in &readings {
            let mut meaning = meaning(program, index, *opcode, offsets, source);
            if readings.len() > 1 {
                meaning += &format!(" [{}]", alternatives(routes.iter().map(name)));
            }
            meanings.push(meaning);
        }
        let has_operand =
            readings.iter().any(|(opcode, _)| matches!(opcode, Some(Opcode::Push | Opcode::Skip)));
        let span =
            if has_operand { program.span_with_operand(index) } else { program.tokens[index].span };
        let line = Explained {
            span,
            instructions: index..index + 1,
            number: Some(index as u32),
            meaning: meanings.join("; "),
            is_target: survey.is_target(index),
        };

        // An idle letter gets no line if it is part of an operand, or follows another like it.
        let is_idle = matches!(readings[..], [(None, _)]) && !line.is_target;
        match lines.last_mut() {
            Some(operand_of) if is_idle && span.end <= operand_of.span.end => {
                operand_of.instructions.end = index + 1
            }
            Some(run) if is_idle && run.meaning == line.meaning => {
                run.span = run.span.through(span);
                run.instructions.end = index + 1;
            }
            _ => lines.push(line),
        }
    }
    lines
}

pub fn edges(program: &Program) -> Vec<(usize, usize)> {
    let mut edges = Vec::new();
    let mut previous = None;
    for (index, routes) in Survey::new(program).routes.into_iter().enumerate() {
        let source = |route| match route {
            Route::InLine => previous,
            Route::Skip(skip) => Some(skip),
        };
        edges.extend(routes.into_iter().filter_map(source).map(|from| (from, index)));
        previous = program.tokens[index].letter.map(|_| index).or(previous);
    }
    edges
}

pub fn warnings(program: &Program) -> Warnings {
    let survey = Survey::new(program);
    let is_reached = |index: usize| !survey.has_all_routes || !survey.routes[index].is_empty();
    // Letters that do nothing are padding, which is often there to be jumped over.
    let working =
        (0..program.tokens.len()).filter(|&index| survey.readings(program, index)[0].0.is_some());
    let mut warnings =
        Warnings::new(working.map(|index| (program.tokens[index].span, is_reached(index))));
    for (&index, offsets) in &survey.offsets {
        if offsets.iter().all(|&offset| target(index, offset).is_none()) {
            let message = "this skips to before the first token, which faults";
            warnings.others.push(Problem::new(program.span_with_operand(index), message));
        }
    }
    warnings
}
