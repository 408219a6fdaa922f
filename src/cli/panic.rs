//! A panic is a bug in alphac. The user is told so, and loses no output.

use super::progress;
use crate::diagnostic::shorten;
use crate::process::cleanup;
use alphac_runtime::stdio::status;
use alphac_runtime::{Escaped, signals};
use std::backtrace::{Backtrace, BacktraceStatus};
use std::panic::PanicHookInfo;
use std::path::Path;

/// Has a panic on any thread end the process. It never unwinds, which a release build cannot and
/// compiled code does not allow.
pub fn end_process_on_panic() {
    std::panic::set_hook(Box::new(|panic| {
        let message = super::format::line(status::INTERNAL, &describe(panic), None);
        progress::show_status("");
        cleanup::clear_all();
        signals::abandon(status::INTERNAL, &message)
    }));
}

/// The message for a failure of alphac's own. Its `detail` may be a whole function's IR.
pub fn apology(detail: &str) -> String {
    let first_line = shorten(detail.lines().next().unwrap_or_default(), 200);
    format!(
        "error: this is alphac's own fault, and not the program's: {}\n\
         help: to get the result anyway, try `alphac run --engine interp`\n",
        Escaped(&first_line)
    )
}

fn describe(panic: &PanicHookInfo) -> String {
    let mut detail = String::new();
    if let Some(location) = panic.location() {
        let file = Path::new(location.file()).file_name().unwrap_or_default();
        detail = format!("{}:{}: ", file.display(), location.line());
    }
    detail += panic.payload_as_str().unwrap_or("a panic");

    // Whoever sets `RUST_BACKTRACE` is looking for the bug, and wants all that is known.
    let backtrace = Backtrace::capture();
    if backtrace.status() == BacktraceStatus::Captured {
        return format!("{}{detail}\n{backtrace}", apology(&detail));
    }
    apology(&detail)
}
