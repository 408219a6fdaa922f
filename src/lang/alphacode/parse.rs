//! From alphaCode's tokens to its commands.

use super::commands::{self, FIRST, Form, LATER, is_reserved};
use super::lex::{Lexeme, Token, lex};
use super::syntax::{
    CURLY_QUOTE_HINT, CURLY_QUOTES, Command, Instruction, Literal, Marker, MarkerId, Operand,
    Program, Test,
};
use crate::diagnostic::{Problem, Problems, Span, quoted, shorten};
use crate::lang::Parsed;
use alphac_runtime::float::is_decimal;
use alphac_runtime::strings::VariableId;
use std::collections::{BTreeMap, HashMap, HashSet};

/// Why a command's arguments are refused.
enum Mistake {
    /// No arguments would make it acceptable.
    Forbidden,
    Missing,
    /// The last token taken is not what is named here.
    NotA(&'static str),
}

struct Parser<'a> {
    text: &'a str,
    all_tokens: &'a [Token<'a>],
    /// Those that have yet to be taken.
    tokens: &'a [Token<'a>],
    /// The span of the last token taken.
    last: Span,
    /// Numbered in order of first use, until `sort_variables`.
    variables: BTreeMap<&'a str, VariableId>,
    markers: HashMap<&'a str, MarkerId>,
    /// The words that some command sets, once a hint has needed them.
    assigned: Option<HashSet<&'a str>>,
    program: Program,
    problems: Problems,
}

/// program = { marker | command { argument } }
pub fn parse(text: &str) -> Parsed<Program> {
    let mut problems = Problems::default();
    let tokens = lex(text, &mut problems);
    let program = Program {
        code: Vec::new(),
        names: Vec::new(),
        numbers: Vec::new(),
        markers: Vec::new(),
        later_words: Vec::new(),
    };
    let mut parser = Parser {
        text,
        all_tokens: &tokens,
        tokens: &tokens,
        last: Span::at(0),
        variables: BTreeMap::new(),
        markers: HashMap::new(),
        assigned: None,
        program,
        problems,
    };

    for token in &tokens {
        parser.declare_marker(token);
    }
    while let Some(token) = parser.take() {
        match token.lexeme {
            Lexeme::Marker(name) => parser.place_marker(name),
            _ => parser.command(token),
        }
    }
    parser.sort_variables();
    parser.problems.unless_any(parser.program)
}

impl<'a> Parser<'a> {
    fn take(&mut self) -> Option<&'a Token<'a>> {
        let token = self.tokens.split_off_first()?;
        self.last = token.span;
        Some(token)
    }

    /// Numbers the variables in byte order of name, which is the order that `debug` lists them in.
    fn sort_variables(&mut self) {
        let mut ranks = vec![0; self.variables.len()];
        for (rank, (&name, first_use)) in self.variables.iter().enumerate() {
            ranks[first_use.0] = rank;
            self.program.names.push(name.into());
        }
        for instruction in &mut self.program.code {
            for variable in instruction.command.variables_mut() {
                variable.0 = ranks[variable.0];
            }
        }
    }

    fn is_at_line_end(&self) -> bool {
        self.tokens.first().is_none_or(|next| {
            self.text[self.last.end as usize..next.span.start as usize].contains('\n')
        })
    }

    fn declare_marker(&mut self, token: &Token<'a>) {
        match token.lexeme {
            Lexeme::Marker("") => self
                .problems
                .add(Problem::new(token.span, "a marker needs a name right after its colon")),
            Lexeme::Marker(name) if self.markers.contains_key(name) => {
                self.problems.add(Problem::new(
                    token.span,
                    format!("the marker {} is already defined", quoted(name)),
                ));
            }
            Lexeme::Marker(name) => {
                self.markers.insert(name, MarkerId(self.program.markers.len()));
                self.program.markers.push(Marker { name: name.into(), index: 0 });
            }
            _ => {}
        }
    }

    fn place_marker(&mut self, name: &str) {
        if let Some(&MarkerId(marker)) = self.markers.get(name) {
            self.program.markers[marker].index = self.program.code.len();
        }
    }

    fn command(&mut self, token: &Token) {
        let word = &self.text[token.span.range()];
        let later = commands::find(&LATER, word);
        if later.is_some() {
            self.program.later_words.push(token.span);
        }
        let Some((name, form)) = commands::find(&FIRST, word).or(later) else {
            return self.refuse_command(token.span);
        };
        let problem = match self.arguments(form) {
            Ok(command) => {
                return self
                    .program
                    .code
                    .push(Instruction { command, span: token.span.through(self.last) });
            }
            Err(Mistake::Forbidden) => {
                self.recover();
                return self.problems.add(Problem::new(
                    token.span,
                    "`exec` is refused: a program never reaches a shell",
                ));
            }
            Err(Mistake::Missing) => {
                Problem::new(token.span, format!("`{name}` is missing an argument"))
            }
            Err(Mistake::NotA(wanted)) => Problem::new(
                self.last,
                format!("expected {wanted}, found {}", quoted(&self.text[self.last.range()])),
            ),
        };
        self.problems.add(problem.with_hint(format!("write `{name}{}`", form.usage())));
        self.recover();
    }

    /// Refuses the token just taken, which stands where a command is due.
    fn refuse_command(&mut self, span: Span) {
        let word = &self.text[span.range()];
        let problem = Problem::new(span, format!("expected a command, found {}", quoted(word)));
        let first_word = self.unset_word_before(span);
        let skipped = first_word.unwrap_or(span).through(self.recover());
        let skipped = &self.text[skipped.range()];

        let hint = if let Some(hint) = commands::comparisons_like(word) {
            hint
        } else if skipped.contains(CURLY_QUOTES) {
            CURLY_QUOTE_HINT.into()
        } else if first_word.is_some() && !skipped.contains(['"', '\'', '\\']) {
            format!("text needs quotes around it, as in `\"{}\"`", shorten(skipped, 40))
        } else if let Some(name) = word.strip_suffix(':').filter(|name| !name.is_empty()) {
            format!("a marker's colon comes first, as in `:{}`", shorten(name, 40))
        } else {
            let usable =
                FIRST.iter().chain(&LATER).filter(|(_, form)| !matches!(form, Form::Execute));
            return self.problems.add_misspelt(problem, word, usable.map(|(known, _)| *known));
        };
        self.problems.add(problem.with_hint(hint));
    }

    /// The word before the token at `span`, as in `print hello there`, if it is a value on the same
    /// line that names a variable which nothing sets.
    fn unset_word_before(&mut self, span: Span) -> Option<Span> {
        let previous = &self.all_tokens[..self.all_tokens.len() - self.tokens.len() - 1].last()?;
        let Lexeme::Word(word) = previous.lexeme else { return None };
        let instruction = self.program.code.last()?;
        let takes_text = matches!(
            instruction.command,
            Command::Print(_) | Command::Let(..) | Command::Append(_)
        );
        let is_next = instruction.span.end == previous.span.end
            && !self.text[previous.span.through(span).range()].contains('\n');
        if !takes_text || !is_next || is_decimal(word) {
            return None;
        }
        let assigned = self.assigned.get_or_insert_with(|| {
            let set_by = |pair: &[Token<'a>]| match (&pair[0].lexeme, &pair[1].lexeme) {
                (Lexeme::Word(command), Lexeme::Word(name)) => {
                    let is_setter = |setter: &&str| setter.eq_ignore_ascii_case(command);
                    ["let", "get", "rand"].iter().any(is_setter).then_some(*name)
                }
                _ => None,
            };
            self.all_tokens.windows(2).filter_map(set_by).collect()
        });
        (!assigned.contains(word)).then_some(previous.span)
    }

    /// Skips to the next command, marker or line, and returns the last span before it.
    fn recover(&mut self) -> Span {
        let starts_anew = |token: &Token| match token.lexeme {
            Lexeme::Word(word) => commands::find(&FIRST, word).is_some(),
            Lexeme::Marker(_) => true,
            Lexeme::Text(_) => false,
        };
        while !self.is_at_line_end() && !self.tokens.first().is_some_and(starts_anew) {
            self.take();
        }
        self.last
    }

    fn arguments(&mut self, form: Form) -> Result<Command, Mistake> {
        Ok(match form {
            Form::Let => Command::Let(self.variable()?, self.value()?),
            Form::Print => Command::Print(self.value()?),
            Form::Get => Command::Get(self.variable()?),
            Form::Step(operator) => Command::Calculate(
                operator,
                [Operand::Variable(self.variable()?), self.literal("1")],
            ),
            Form::Calculate(operator) => {
                Command::Calculate(operator, [Operand::Variable(self.variable()?), self.number()?])
            }
            Form::Goto(None) => Command::Goto(None, self.marker()?),
            Form::Goto(Some(comparison)) => Command::Goto(
                Some(Test { comparison, operands: [self.value()?, self.value()?] }),
                self.marker()?,
            ),
            Form::Exit => Command::Exit(self.number()?),
            Form::Debug => Command::Debug,
            Form::Skip(comparison) => {
                Command::Skip(Test { comparison, operands: [self.value()?, self.value()?] })
            }
            Form::Convert(tag) => Command::Convert(tag, Operand::Variable(self.variable()?)),
            Form::Append => Command::Append([Operand::Variable(self.variable()?), self.value()?]),
            Form::Apply(function) => Command::Apply(function, Operand::Variable(self.variable()?)),
            Form::Random => Command::Random(self.variable()?),
            Form::AppendToFile => match self.value()? {
                Operand::Number(_) => return Err(Mistake::NotA("a string or a variable")),
                file => Command::AppendToFile([file, self.value()?]),
            },
            Form::Execute => return Err(Mistake::Forbidden),
        })
    }

    fn literal(&mut self, decimal: &str) -> Operand {
        self.program.numbers.push(decimal.into());
        Operand::Number(Literal(self.program.numbers.len() - 1))
    }

    /// value = number | string | variable
    fn value(&mut self) -> Result<Operand, Mistake> {
        let operand = match self.tokens.first().map(|token| &token.lexeme) {
            Some(Lexeme::Text(text)) => Operand::Text(text.as_str().into()),
            Some(Lexeme::Word(word)) if is_decimal(word) => self.literal(word),
            Some(Lexeme::Word(word)) if !is_reserved(word) => {
                let unused = VariableId(self.variables.len());
                Operand::Variable(*self.variables.entry(word).or_insert(unused))
            }
            _ => return Err(Mistake::Missing),
        };
        self.take();
        Ok(operand)
    }

    fn variable(&mut self) -> Result<VariableId, Mistake> {
        self.value()?.variable().ok_or(Mistake::NotA("a variable"))
    }

    fn number(&mut self) -> Result<Operand, Mistake> {
        match self.value()? {
            Operand::Text(_) => Err(Mistake::NotA("a number or a variable")),
            operand => Ok(operand),
        }
    }

    fn marker(&mut self) -> Result<MarkerId, Mistake> {
        // A command word on a later line is more likely the next command than an unknown marker.
        let is_name = |word: &str| {
            self.markers.contains_key(word) || !is_reserved(word) || !self.is_at_line_end()
        };
        let name = match self.tokens.first().map(|token| &token.lexeme) {
            Some(Lexeme::Word(word)) if is_name(word) => *word,
            Some(Lexeme::Text(_)) => {
                self.take();
                return Err(Mistake::NotA("a marker's name"));
            }
            _ => return Err(Mistake::Missing),
        };
        self.take();
        if let Some(&marker) = self.markers.get(name) {
            return Ok(marker);
        }
        let problem = Problem::new(self.last, format!("there is no marker {}", quoted(name)));
        let advice = format!("write `:{}` before the command to go to", shorten(name, 40));
        if is_decimal(name) {
            let hint = format!("a jump goes to a marker, not to a line number; {advice}");
            self.problems.add(problem.with_hint(hint));
        } else {
            self.problems.add_misspelt(
                problem.with_hint(advice),
                name,
                self.markers.keys().copied(),
            );
        }
        Ok(MarkerId(0))
    }
}
