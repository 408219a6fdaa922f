//! Appending to a file, which is the only way that a program can change one. It never leaves the
//! current folder.

use crate::strings::VariableId;
use crate::{Context, Stop, platform};
use alloc::format;

impl Context<'_> {
    /// Appends the string of `text` to the file that the string of `name` names.
    pub fn append_to_file(&mut self, name: VariableId, text: VariableId) -> Result<(), Stop> {
        if self.streams.host.is_replaying() {
            return Ok(());
        }
        let name = self.string(name);
        let is_plain =
            !matches!(name, b"" | b"." | b"..") && !name.iter().any(|byte| b"/\\".contains(byte));
        let appended = if is_plain {
            platform::append(name, self.string(text))
        } else {
            Err(platform::NOT_PLAIN.into())
        };
        appended.map_err(|reason| {
            Stop::fault(format!("cannot append to {}: {reason}", crate::stop::quoted(name)))
        })
    }
}
