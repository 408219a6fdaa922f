//! What the page offers as a language: the five, and their assembly forms.

use crate::{Language, lang};

/// A language, or an assembly form of one.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Syntax(pub(super) lang::Syntax);

impl Syntax {
    /// The languages, and then the forms.
    pub fn all() -> impl Iterator<Item = Syntax> {
        lang::Syntax::all().map(Syntax)
    }

    /// The one that `--lang` calls `name`.
    pub fn from_name(name: &str) -> Option<Syntax> {
        lang::Syntax::from_name(name).map(Syntax)
    }

    /// What `--lang` calls it.
    pub fn name(self) -> &'static str {
        self.0.name()
    }

    /// The extensions of its files, without the dot.
    pub fn extensions(self) -> &'static [&'static str] {
        self.0.extensions()
    }

    /// The language that it is, or that it is assembled into.
    pub fn language(self) -> Language {
        self.0.language()
    }
}
