//! Results on standard output, and errors and warnings on standard error.

use super::format;
use crate::backend::link::system::SystemLinkError;
use crate::backend::runtime::RuntimeError;
use crate::diagnostic::{Diagnostic, Severity};
use crate::error::{Error, Limit};
use alphac_runtime::stdio::{Stdio, complain, status};
use alphac_runtime::{Channel, Escaped, Host, Stop};
use annotate_snippets::{AnnotationKind, Group, Level, Renderer, Snippet};
use std::io;

/// A message that is ready for a terminal, and the exit status that goes with it.
#[derive(Debug)]
pub struct Complaint {
    status: u8,
    text: String,
    diagnostic: Option<Box<Diagnostic>>,
}

impl Complaint {
    /// A wrong call, or a file that cannot be used.
    pub fn refusal(message: impl AsRef<str>) -> Complaint {
        Complaint::verbatim(status::REFUSED, &format!("error: {}", Escaped(message.as_ref())))
    }

    /// The `message` for a call to the system that failed. That is a limit if it was for lack of
    /// memory.
    pub fn caused_by(reason: &io::Error, message: &str) -> Complaint {
        match reason.kind() {
            io::ErrorKind::OutOfMemory => {
                Complaint::verbatim(status::LIMIT, &format!("error: {}", Limit::SystemMemory))
            }
            _ => Complaint::verbatim(status::REFUSED, &format!("error: {message}")),
        }
    }

    /// `text` as it is, but for its control characters.
    pub fn verbatim(status: u8, text: &str) -> Complaint {
        (status, text.lines().map(|line| format!("{}\n", Escaped(line))).collect()).into()
    }

    /// A message about a place in a source.
    pub fn placed(status: u8, diagnostic: Box<Diagnostic>) -> Complaint {
        Complaint { status, text: render(&diagnostic), diagnostic: Some(diagnostic) }
    }

    /// The one line that a built program would print for `stop`, which is no fault.
    pub fn stopped(host: &Stdio, stop: &Stop) -> Complaint {
        if *stop == Stop::Host { host.failure() } else { (stop.status(), stop.message("")) }.into()
    }

    /// Prints the message, and returns the exit status.
    pub fn report(self) -> u8 {
        complain(&format::line(self.status, &self.text, self.diagnostic.as_deref()));
        self.status
    }
}

/// A status, and a message that the runtime has worded.
impl From<(u8, String)> for Complaint {
    fn from((status, text): (u8, String)) -> Complaint {
        Complaint { status, text, diagnostic: None }
    }
}

impl From<RuntimeError> for Complaint {
    fn from(error: RuntimeError) -> Complaint {
        Complaint::refusal(error.to_string())
    }
}

impl From<Error> for Complaint {
    fn from(error: Error) -> Complaint {
        match error {
            Error::Refused(diagnostic) => Complaint::placed(status::REFUSED, diagnostic),
            Error::Fault(diagnostic) => Complaint::placed(status::FAULT, diagnostic),
            Error::Internal(detail) => (status::INTERNAL, super::panic::apology(&detail)).into(),
            error => Complaint::refusal(error.to_string()),
        }
    }
}

impl From<SystemLinkError> for Complaint {
    fn from(error: SystemLinkError) -> Complaint {
        match &error {
            SystemLinkError::Scratch(reason) | SystemLinkError::Unstarted { reason, .. } => {
                Complaint::caused_by(reason, &error.to_string())
            }
            _ => Complaint::verbatim(status::REFUSED, &format!("error: {error}")),
        }
    }
}

/// Prints `text`, unless standard error is for a program to read.
pub fn remark(text: &str) {
    if format::chosen() == format::Format::Human {
        complain(text);
    }
}

/// `diagnostic` with its source line and a caret.
pub fn render(diagnostic: &Diagnostic) -> String {
    let Diagnostic { severity, name, position, message, hint, excerpt } = diagnostic;
    let escape = |text: &str| Escaped(text).to_string();
    let level = if *severity == Severity::Error { Level::ERROR } else { Level::WARNING };
    let snippet =
        Snippet::source(&excerpt.line).path(escape(name)).line_start(position.line as usize);
    let group = Group::with_title(level.primary_title(escape(message)))
        .element(snippet.annotation(AnnotationKind::Primary.span(excerpt.marked.clone())))
        .elements(hint.as_deref().map(|hint| Level::HELP.message(escape(hint))));
    let has_colour = crate::platform::shows_escapes()
        && std::env::var_os("NO_COLOR").is_none_or(|value| value.is_empty());
    let renderer = if has_colour { Renderer::styled() } else { Renderer::plain() };
    let text = renderer.term_width(usize::from(u16::MAX)).render(&[group]);
    // The renderer's second line ends in a column that it counts in the excerpt, which is cut and
    // escaped.
    let mut lines: Vec<_> = text.lines().map(String::from).collect();
    let place = lines[1].trim_end_matches(|next: char| next.is_ascii_digit());
    lines[1] = format!("{place}{}", position.column);
    lines.join("\n") + "\n"
}

/// Writes to standard output, and fails as a running program would.
pub fn print(bytes: impl AsRef<[u8]>) -> Result<(), Complaint> {
    let mut host = Stdio::open();
    host.write(Channel::Output, bytes.as_ref()).map_err(|_| host.failure().into())
}
