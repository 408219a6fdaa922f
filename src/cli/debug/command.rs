//! What a user can say to the debugger.

use crate::debug::first_word;
use crate::diagnostic::{nearest_name, quoted};

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Command {
    Step(u64),
    Continue,
    Until,
    /// The place and any condition, which the debugger reads.
    Break(String),
    Info,
    Watch(String),
    /// One breakpoint or watch, or else all.
    Delete(Option<u64>),
    Print(Option<String>),
    List,
    Back(u64),
    ReverseContinue,
    Restart,
    /// A name and a value.
    Set(String, String),
    Help,
    Quit,
}

/// Each command's name, arguments and purpose. The start of a name stands for the first that has
/// it.
const COMMANDS: [(&str, &str, &str); 15] = [
    ("step", " [N]", "run one instruction, or N"),
    ("continue", "", "run until a breakpoint, a change that is watched, a stop or Ctrl-C"),
    ("until", "", "run out of the present loop"),
    (
        "break",
        " LINE[:COLUMN]|MARKER|*NUMBER [if NAME OP VALUE]",
        "stop before the first instruction there, as in `break 3 if r1 >= 10`",
    ),
    ("info", " breakpoints", "list the breakpoints and watches"),
    (
        "watch",
        " NAME",
        "stop when a part of the state changes, such as r1, memory[7] or a variable",
    ),
    ("delete", " [N]", "remove every breakpoint and watch, or number N"),
    ("print", " [NAME]", "show the state, or one part of it"),
    ("list", "", "show the source around the next instruction"),
    ("back", " [N]", "undo one step, or N"),
    ("reverse-continue", "", "go back to the last breakpoint or change that is watched"),
    ("restart", "", "run again from the start, on the same input and random numbers"),
    ("set", " NAME VALUE", "change a part of the state, as in `set r1 65`"),
    ("help", "", "show this list"),
    ("quit", "", "leave"),
];

pub fn help() -> String {
    const WIDTH: usize = 17;
    let line = |(name, arguments, purpose)| match format!("{name}{arguments}") {
        usage if usage.len() > WIDTH => format!("{usage}\n{:WIDTH$} {purpose}\n", ""),
        usage => format!("{usage:WIDTH$} {purpose}\n"),
    };
    COMMANDS.map(line).concat()
        + "A first letter will do, but `ba` for back, `res` for restart and `se` for set.\nAn empty line repeats the last step or back."
}

/// The command on `line`, or none if it is empty.
pub fn parse(line: &str) -> Result<Option<Command>, String> {
    let words: Vec<_> = line.split_whitespace().collect();
    let Some((word, arguments)) = words.split_first() else { return Ok(None) };
    let word = if *word == "rc" { "reverse-continue" } else { word };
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
            ("until", []) => Command::Until,
            ("break", [_, ..]) => Command::Break(first_word(line).1.into()),
            ("info", []) => Command::Info,
            ("info", [what]) if "breakpoints".starts_with(what) => Command::Info,
            ("watch", [name]) => Command::Watch(name.to_string()),
            ("delete", []) => Command::Delete(None),
            ("delete", [number]) => Command::Delete(Some(number.parse().ok()?)),
            ("print", [] | [_]) => Command::Print(arguments.first().map(|name| name.to_string())),
            ("list", []) => Command::List,
            ("back", []) => Command::Back(1),
            ("back", [count]) => Command::Back(count.parse().ok()?),
            ("reverse-continue", []) => Command::ReverseContinue,
            ("restart", []) => Command::Restart,
            ("set", [_, ..]) => {
                // gdb's way, with an equals sign, will do too.
                let text = first_word(line).1;
                let (name, value) = match first_word(text) {
                    (_, "") => text.split_once('=')?,
                    (name, rest) => (name, rest.strip_prefix('=').unwrap_or(rest).trim_start()),
                };
                Command::Set(name.into(), value.into())
            }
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
        assert_eq!(parse("b 3:7"), Ok(Some(Command::Break("3:7".into()))));
        assert_eq!(parse(" ba 2\r\n"), Ok(Some(Command::Back(2))));
        assert_eq!(parse("s -1"), Err("write `step [N]`".into()));
        assert_eq!(
            parse("contniue"),
            Err("`contniue` is no command; did you mean `continue`?".into())
        );
    }
}
