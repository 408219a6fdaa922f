//! What a user can say to the debugger.

use crate::diagnostic::{nearest_name, quoted};
use alphac_runtime::Position;

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Command {
    Step(u64),
    Continue,
    Break(Position),
    Watch(String),
    /// One breakpoint or watch, or else all.
    Delete(Option<u64>),
    Print(Option<String>),
    List,
    Back(u64),
    Help,
    Quit,
}

/// Each command's name, arguments and purpose. The start of a name stands for the first that has
/// it.
const COMMANDS: [(&str, &str, &str); 10] = [
    ("step", " [N]", "run one instruction, or N"),
    ("continue", "", "run until a breakpoint, a change that is watched, a stop or Ctrl-C"),
    ("break", " LINE[:COLUMN]", "stop before the first instruction there"),
    (
        "watch",
        " NAME",
        "stop when a part of the state changes, such as r1, memory[7] or a variable",
    ),
    ("delete", " [N]", "remove every breakpoint and watch, or number N"),
    ("print", " [NAME]", "show the state, or one part of it"),
    ("list", "", "show the source around the next instruction"),
    ("back", " [N]", "undo one step, or N"),
    ("help", "", "show this list"),
    ("quit", "", "leave"),
];

pub fn help() -> String {
    let line =
        |(name, arguments, purpose)| format!("{:<20} {purpose}\n", format!("{name}{arguments}"));
    COMMANDS.map(line).concat()
        + "A first letter will do, but `ba` for back. An empty line repeats the last step or back."
}

/// The command on `line`, or none if it is empty.
pub fn parse(line: &str) -> Result<Option<Command>, String> {
    let words: Vec<_> = line.split_whitespace().collect();
    let Some((word, arguments)) = words.split_first() else { return Ok(None) };
    let Some((name, usage, _)) = COMMANDS.into_iter().find(|(name, ..)| name.starts_with(word))
    else {
        let near = nearest_name(word, COMMANDS.map(|(name, ..)| name));
        let hint =
            near.map_or("`help` lists them".into(), |name| format!("did you mean `{name}`?"));
        return Err(format!("{} is no command; {hint}", quoted(word)));
    };
    let command = || {
        Some(match (name, arguments) {
            ("step", []) => Command::Step(1),
            ("step", [count]) => Command::Step(count.parse().ok()?),
            ("continue", []) => Command::Continue,
            ("break", [place]) => {
                let (line, column) = place.split_once(':').unwrap_or((place, "1"));
                Command::Break(Position { line: line.parse().ok()?, column: column.parse().ok()? })
            }
            ("watch", [name]) => Command::Watch(name.to_string()),
            ("delete", []) => Command::Delete(None),
            ("delete", [number]) => Command::Delete(Some(number.parse().ok()?)),
            ("print", [] | [_]) => Command::Print(arguments.first().map(|name| name.to_string())),
            ("list", []) => Command::List,
            ("back", []) => Command::Back(1),
            ("back", [count]) => Command::Back(count.parse().ok()?),
            ("help", _) => Command::Help,
            ("quit", []) => Command::Quit,
            _ => return None,
        })
    };
    command().map(Some).ok_or_else(|| format!("write `{name}{usage}`"))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_start_of_a_name_will_do() {
        assert_eq!(parse("b 3:7"), Ok(Some(Command::Break(Position { line: 3, column: 7 }))));
        assert_eq!(parse(" ba 2\r\n"), Ok(Some(Command::Back(2))));
        assert_eq!(parse("s -1"), Err("write `step [N]`".into()));
        assert_eq!(
            parse("contniue"),
            Err("`contniue` is no command; did you mean `continue`?".into())
        );
    }
}
