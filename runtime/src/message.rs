//! Putting together what every executable can say. `core::fmt` would be a third of a small one.

use crate::Escaped;
use alloc::string::String;

#[derive(Default)]
pub(crate) struct Message(String);

impl Message {
    #[inline(never)]
    pub fn text(&mut self, text: &str) -> &mut Self {
        self.0.push_str(text);
        self
    }

    pub fn number(&mut self, value: u64) -> &mut Self {
        self.digits(value, 10)
    }

    #[inline(never)]
    fn digits(&mut self, value: u64, radix: u64) -> &mut Self {
        if value >= radix {
            self.digits(value / radix, radix);
        }
        let digit = (value % radix) as usize;
        self.text("0123456789abcdef".get(digit..=digit).unwrap_or_default())
    }

    /// Adds `text` as [`Escaped`] shows it.
    #[inline(never)]
    pub fn escaped(&mut self, text: &str) -> &mut Self {
        let mut characters = text.chars();
        while let (rest, Some(character)) = (characters.as_str(), characters.next()) {
            match character {
                '\n' => self.text("\\n"),
                '\t' => self.text("\\t"),
                _ if Escaped::hides(character) => {
                    self.text("\\u{").digits(character.into(), 16).text("}")
                }
                _ => self.text(rest.get(..character.len_utf8()).unwrap_or_default()),
            };
        }
        self
    }

    pub fn finish(&mut self) -> String {
        core::mem::take(&mut self.0)
    }
}
