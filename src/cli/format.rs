//! `--message-format`: each message as one line, for editors and judges.

use crate::diagnostic::{Diagnostic, Severity};
use alphac_runtime::Escaped;
use alphac_runtime::stdio::status;
use clap::ValueEnum;
use serde_json::{Value, json};
use std::ffi::OsString;
use std::sync::OnceLock;

#[derive(Clone, Copy, PartialEq, Eq, ValueEnum)]
pub enum Format {
    /// With the source line and a caret
    Human,
    /// FILE:LINE:COLUMN: error: MESSAGE
    Short,
    /// An object with kind, message, path, line, column and help
    Json,
}

#[derive(clap::Args)]
pub struct FormatChoice {
    /// How errors and warnings are written on standard error
    #[arg(long, value_name = "FORMAT", default_value = "human")]
    message_format: Format,
}

/// The process's own, since a panic and a failed allocation have messages too.
static CHOSEN: OnceLock<Format> = OnceLock::new();

impl FormatChoice {
    pub fn apply(&self) {
        CHOSEN.get_or_init(|| self.message_format);
    }
}

/// Finds the flag among `arguments` that cannot be parsed, so that their error follows it too.
pub fn guess(arguments: &[OsString]) {
    let words = arguments.iter().filter_map(|word| word.to_str()).take_while(|&word| word != "--");
    let mut words = words.flat_map(|word| word.splitn(2, '='));
    let named = words.find(|&word| word == "--message-format").and_then(|_| words.next());
    if let Some(format) = named.and_then(|name| Format::from_str(name, false).ok()) {
        CHOSEN.get_or_init(|| format);
    }
}

pub fn chosen() -> Format {
    CHOSEN.get().copied().unwrap_or(Format::Human)
}

/// The line for the message that a person would read as `text`, and that goes with `status`. A
/// person gets that text, and a closed pipe has none.
pub fn line(status: u8, text: &str, diagnostic: Option<&Diagnostic>) -> String {
    if chosen() == Format::Human || text.is_empty() {
        return text.into();
    }
    let is_warning = diagnostic.is_some_and(|it| it.severity == Severity::Warning);
    let (message, help) = match diagnostic {
        Some(diagnostic) => (diagnostic.message.clone(), diagnostic.hint.as_deref()),
        None => {
            let mut lines = text.lines().map(str::trim);
            let told = lines.clone().take_while(|it| !it.is_empty() && !it.starts_with("help: "));
            let message = told.collect::<Vec<_>>().join(" ");
            let help = lines.find_map(|it| it.strip_prefix("help: ").or(it.strip_prefix("tip: ")));
            (message.strip_prefix("error: ").unwrap_or(&message).into(), help)
        }
    };
    if chosen() == Format::Short {
        let place = diagnostic.map(|it| format!("{}:{}: ", Escaped(&it.name), it.position));
        let level = if is_warning { "warning" } else { "error" };
        return format!("{}{level}: {}\n", place.unwrap_or_default(), Escaped(&message));
    }
    let kind = match (status, diagnostic) {
        _ if is_warning => "warning",
        (status::FAULT, Some(_)) => "fault",
        (_, Some(_)) => "refusal",
        (status::LIMIT, _) => "limit",
        (status::INTERNAL, _) => "internal",
        _ => "error",
    };
    json_line(&json!({
        "kind": kind,
        "message": message,
        "path": diagnostic.map(|it| &it.name),
        "line": diagnostic.map(Diagnostic::line),
        "column": diagnostic.map(Diagnostic::column),
        "help": help,
    }))
}

/// The line for a lack of memory, which cannot be made when it is needed.
pub fn starved() -> &'static str {
    match chosen() {
        Format::Json => concat!(
            r#"{"kind":"limit","message":""#,
            alphac_runtime::no_memory!(),
            r#"","path":null,"line":null,"column":null,"help":null}"#,
            "\n"
        ),
        _ => concat!("error: ", alphac_runtime::no_memory!(), "\n"),
    }
}

/// `value` on a line, with nothing in it that could steer a terminal. Such characters can only be
/// inside strings, where JSON itself asks for just the first 32 to be escaped.
pub fn json_line(value: &Value) -> String {
    let mut line = String::new();
    for character in value.to_string().chars() {
        if Escaped::hides(character) {
            for unit in character.encode_utf16(&mut [0; 2]) {
                line += &format!("\\u{unit:04x}");
            }
        } else {
            line.push(character);
        }
    }
    line + "\n"
}
