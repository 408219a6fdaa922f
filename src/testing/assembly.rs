//! Random programs in each assembly form, against a direct reading of their statements. A model
//! here knows no letters and no addresses: a statement is its text and a closure.

use super::{Choices, for_all, setting};
use crate::lang::Syntax;
use crate::program::IoHost;
use crate::{Options, Program, Source};
use alphac_runtime::Context;
use std::collections::VecDeque;
use std::fmt;

const INPUT: &[u8] = b"\x02\0a\x01";

#[derive(Default)]
struct Model {
    r: [i32; 3],
    pointer: i32,
    cells: [i32; 4],
    queue: VecDeque<i64>,
    last: [i64; 2],
    read: usize,
    output: Vec<u8>,
}

impl Model {
    fn read(&mut self) -> Option<u8> {
        self.read += 1;
        INPUT.get(self.read - 1).copied()
    }

    fn pop(&mut self) -> i64 {
        self.last[0] = self.queue.pop_front().expect("the generator keeps count");
        self.last[0]
    }

    fn push_result(&mut self, result: fn(&mut Model) -> i64) {
        let value = result(self);
        self.push(value);
    }

    fn push(&mut self, value: i64) {
        self.last[1] = value;
        self.queue.push_back(value);
    }
}

/// It says whether the statement jumps.
type Effect = Box<dyn Fn(&mut Model) -> bool>;

struct Statement {
    /// With `@` for any label.
    text: String,
    effect: Effect,
    target: usize,
}

impl fmt::Debug for Statement {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str(&self.text.replace('@', &format!("L{}", self.target)))
    }
}

fn jump(text: impl Into<String>, is_taken: impl Fn(&mut Model) -> bool + 'static) -> Statement {
    Statement { text: text.into(), effect: Box::new(is_taken), target: 0 }
}

fn plain(text: impl Into<String>, effect: impl Fn(&mut Model) + 'static) -> Statement {
    jump(text, move |model| (effect(model), false).1)
}

/// Holds the machine to the model after each step, in the parts that `state` names.
fn agrees(form: &str, statements: &[Statement], state: fn(&Model) -> Vec<(String, String)>) {
    let mut text = String::from("const K = 0x7\n");
    for index in 0..=statements.len() {
        if statements.iter().any(|it| it.target == index && it.text.contains('@')) {
            text += &format!("L{index}:{}", [" ", "\n", " # note\n\n"][index % 3]);
        }
        text.extend(statements.get(index).map(|statement| format!("{statement:?}\n")));
    }
    for compat in [false, true] {
        let options = &Options { compat, ..Options::default() };
        let source = Source::new("test", &text).unwrap();
        let program = Program::load(source, Syntax::from_name(form).unwrap(), options).unwrap();
        let (mut input, mut output) = (INPUT, Vec::new());
        let mut host = IoHost::new(&mut input, &mut output);
        let mut context = Context::new(&mut host, options.settings());
        let mut machine = program.front_end().machine(options, &mut context).unwrap();
        let mut model = Model::default();
        let mut next = 0;
        for _ in 0..150 {
            let Some(statement) = statements.get(next) else { break };
            assert_eq!(machine.next(), Some(next));
            machine.step(next, &mut context).unwrap();
            next = if (statement.effect)(&mut model) { statement.target } else { next + 1 };
            for (name, value) in state(&model) {
                assert_eq!(
                    machine.inspect(&name, &context),
                    Some(value),
                    "{name} after {statement:?}"
                );
            }
        }
        assert_eq!(machine.next().unwrap_or(statements.len()), next);
        context.flush().unwrap();
        drop(context);
        assert_eq!(output, model.output);
    }
}

fn cases() -> u64 {
    setting("ALPHAC_TEST_PROGRAMS", 300)
}

/// Up to 40 of `statement`, whose jumps go anywhere.
fn tangle(choices: &mut Choices, statement: fn(&mut Choices) -> Statement) -> Vec<Statement> {
    let mut statements = choices.some(40, statement);
    let places = statements.len() + 1;
    statements.iter_mut().for_each(|it| it.target = choices.below(places));
    statements
}

#[test]
fn rab_does_what_its_statements_say() {
    let statement = |choices: &mut Choices| {
        let (n, other) = choices.pick(&[(0, 1), (1, 0), (0, 2), (1, 2)]);
        let (name, source) = (n + 1, other + 1);
        let value = choices.pick(&[1, 0, -1, 2, 6, 15, 55, 96, -149, 1234, -20_051]);
        let cell = choices.below(4);
        match choices.below(17) {
            0 => plain(format!("r{name}={value}"), move |m| m.r[n] = value),
            1 => plain(format!("R{name} += {value}"), move |m| m.r[n] = m.r[n].wrapping_add(value)),
            2 => plain(format!("r{name} -= K"), move |m| m.r[n] = m.r[n].wrapping_sub(7)),
            3 => plain(format!("r{name} = r{source}"), move |m| m.r[n] = m.r[other]),
            4 => plain("r3 = r1-r2", |m| m.r[2] = m.r[0].wrapping_sub(m.r[1])),
            5 => plain(format!("pointer = {cell}"), move |m| m.pointer = cell as i32),
            6 => plain("memory [ pointer ] = r3", |m| m.cells[m.pointer as usize] = m.r[2]),
            7 => plain("r2 = memory[pointer]", |m| m.r[1] = m.cells[m.pointer as usize]),
            8 => plain("read r1", |m| m.r[0] = m.read().map_or(m.r[0], i32::from)),
            9 => plain("write r3 as a number", |m| m.output.extend(m.r[2].to_string().bytes())),
            10 => plain(r#"print "é#\n""#, |m| {
                m.output.extend("é#\n".bytes());
                [m.r[0], m.r[2]] = [10; 2];
            }),
            11 => plain(format!("letters Z{}Z z", choices.word("UT YSS W")), |m| m.r[2] = 0),
            12 => jump("goto @", |_| true),
            13 | 14 => jump("if r3 == 0 goto @", |m| m.r[2] == 0),
            _ => {
                let equal: fn(&i32, &i32) -> bool = i32::eq;
                let tests = [("==", equal), ("!=", i32::ne), (">=", i32::ge), ("<=", i32::le)];
                let (sign, holds) = choices.pick(&tests);
                jump(format!("if r1{sign}r2 goto @"), move |m| holds(&m.r[0], &m.r[1]))
            }
        }
    };
    let state = |m: &Model| {
        let registers = (1..).zip(m.r).map(|(n, value)| (format!("r{n}"), value));
        let cells = (0..).zip(m.cells).map(|(n, value)| (format!("memory[{n}]"), value));
        let all = registers.chain(cells).chain([("pointer".into(), m.pointer)]);
        all.map(|(name, value)| (name, value.to_string())).collect()
    };
    for_all(cases(), |choices| tangle(choices, statement), |it| agrees("rab", &it, state));
}

#[test]
fn riebel_does_what_its_statements_say() {
    let statement = |choices: &mut Choices| {
        let [a, b] = [choices.below(4), choices.below(4)];
        let c = choices.word("@ @ next INC dec read write");
        jump(format!("{a}, 0x{b} {c}"), move |m| {
            let differ = m.cells[a] != m.cells[b];
            m.cells[a] = if differ { m.cells[a] } else { b as i32 };
            match c {
                "INC" => m.cells[b] = (m.cells[b] + 1) % 256,
                "dec" => m.cells[b] = (m.cells[b] + 255) % 256,
                "read" => m.cells[b] = m.read().unwrap_or(0).into(),
                "write" => m.output.push(m.cells[a] as u8),
                _ => {}
            }
            differ && c == "@"
        })
    };
    let state =
        |m: &Model| (0..).zip(m.cells).map(|(n, it)| (format!("r[{n}]"), it.to_string())).collect();
    for_all(cases(), |choices| tangle(choices, statement), |it| agrees("riebel", &it, state));
}

#[test]
fn ral_does_what_its_statements_say() {
    let make = |choices: &mut Choices| {
        // The depth before each statement, and at the end. A jump goes where it is the same.
        let mut depths = vec![0];
        let mut statements = choices.some(40, |choices| {
            let depth = depths[depths.len() - 1];
            let value = choices.pick(&[0, 1, -2, 700]);
            let (statement, after) = match choices.below([5, 10, 11][depth.min(2)]) {
                0 => (plain(format!("PUSH {value}"), move |m| m.push(value)), depth + 1),
                1 => (plain("push -K", |m| m.push(-7)), depth + 1),
                2 => {
                    (plain("INPUT", |m| m.push_result(|m| m.read().unwrap_or(0).into())), depth + 1)
                }
                3 => (plain(r#"PRINT "€\"""#, |m| m.output.extend("€\"".bytes())), depth),
                4 => (jump("JUMP @", |_| true), depth),
                5 => (plain("POP", |m| _ = m.pop()), depth - 1),
                6 => (plain("ROT", |m| m.push_result(Model::pop)), depth),
                7 => (plain("NOT", |m| m.push_result(|m| (m.pop() == 0).into())), depth),
                8 => (jump("JUMPZ @", |m| m.pop() == 0), depth - 1),
                9 => (jump("JUMPNZ @", |m| m.pop() != 0), depth - 1),
                _ => (plain("SUB", |m| m.push_result(|m| m.pop() - m.pop())), depth - 1),
            };
            depths.push(after);
            statement
        });
        for (statement, after) in statements.iter_mut().zip(&depths[1..]) {
            let places: Vec<_> = (0..depths.len()).filter(|&it| depths[it] == *after).collect();
            statement.target = choices.pick(&places);
        }
        statements
    };
    let state = |m: &Model| {
        let values = [format!("{:?}", m.queue), m.last[0].to_string(), m.last[1].to_string()];
        ["queue", "popped", "pushed"].map(String::from).into_iter().zip(values).collect()
    };
    for_all(cases(), make, |it| agrees("ral", &it, state));
}
