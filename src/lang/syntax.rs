//! The ways to write a program: each language's own, and the assembly forms.

use super::assembly::Form;
use super::wording::Warnings;
use super::{LANGUAGES, Language, Parsed};
use crate::options::Options;
use crate::source::Source;
use std::path::Path;
use std::slice;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Syntax {
    language: Language,
    is_assembly: bool,
}

impl From<Language> for Syntax {
    fn from(language: Language) -> Syntax {
        Syntax { language, is_assembly: false }
    }
}

impl Syntax {
    /// The languages, and then the forms.
    pub fn all() -> impl Iterator<Item = Syntax> {
        let plain = || Language::all().map(Syntax::from);
        plain().chain(plain().filter_map(Syntax::assembly))
    }

    pub fn from_name(name: &str) -> Option<Syntax> {
        Syntax::all().find(|syntax| syntax.name().eq_ignore_ascii_case(name))
    }

    pub fn from_path(path: &Path) -> Option<Syntax> {
        let extension = path.extension()?;
        let is_known = |known: &&str| extension.eq_ignore_ascii_case(known);
        Syntax::all().find(|syntax| syntax.extensions().iter().any(is_known))
    }

    /// The assembly form of its language, if that has one.
    pub fn assembly(self) -> Option<Syntax> {
        LANGUAGES[self.language.0].form.map(|_| Syntax { is_assembly: true, ..self })
    }

    /// Whether it is `other`, or the language of which that is a form.
    pub fn covers(self, other: Syntax) -> bool {
        self == other || self == other.language.into()
    }

    pub fn language(self) -> Language {
        self.language
    }

    pub fn is_assembly(self) -> bool {
        self.is_assembly
    }

    fn form(self) -> Option<&'static Form> {
        LANGUAGES[self.language.0].form.filter(|_| self.is_assembly)
    }

    pub fn name(self) -> &'static str {
        self.form().map_or(self.language.name(), |form| form.name)
    }

    pub fn extensions(self) -> &'static [&'static str] {
        self.form().map_or(self.language.extensions(), |form| slice::from_ref(&form.name))
    }

    /// The warnings about `source`, which it prepares, or else its errors in source order.
    pub(crate) fn check(self, source: &mut Source, options: &Options) -> Parsed<Warnings> {
        self.prepare(source, options)?;
        self.language.check(source, options)
    }

    /// Makes `source` ready for its language: a form is assembled.
    pub fn prepare(self, source: &mut Source, options: &Options) -> Parsed<()> {
        if let Some(form) = self.form() {
            source.set_map(form.translate(source, options)?);
        }
        Ok(())
    }
}
