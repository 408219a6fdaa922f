//! The languages. Each is a folder that knows nothing of the others, and has a line in
//! [`LANGUAGES`] and in [`LOWERINGS`].

mod alphabeta;
mod alphacode;
mod alphalang;
pub(crate) mod alphaton;
mod iebel;

pub(crate) mod assembly;
mod flow;
pub(crate) mod machine;
pub(crate) mod profile;
mod syntax;
pub(crate) mod values;
#[cfg_attr(not(feature = "playground"), allow(dead_code))]
pub(crate) mod view;
pub(crate) mod wording;

pub(crate) use syntax::Syntax;

use crate::budgets::Budgets;
use crate::codegen::Lowering;
use crate::diagnostic::{Problem, Problems, Span};
use crate::options::Options;
use crate::source::Source;
use alphac_runtime::{Context, Stop};
use assembly::{Assembled, Form};
use machine::Machine;
use std::any::Any;
use std::fmt;
use std::path::Path;
use wording::{Explained, Warnings};

static LANGUAGES: [Definition; 5] = [
    alphabeta::DEFINITION,
    alphalang::DEFINITION,
    alphaton::DEFINITION,
    alphacode::DEFINITION,
    iebel::DEFINITION,
];

/// [`Compile::lowering`], in the same order. In the vtable it would link the whole compiler into a
/// program that only interprets, as the playground's first module does.
static LOWERINGS: [Lower; LANGUAGES.len()] = [
    lower::<alphabeta::Text>,
    lower::<alphalang::Program>,
    lower::<alphaton::Program>,
    lower::<alphacode::Program>,
    lower::<iebel::Program>,
];

type Lower = for<'a> fn(&'a dyn Any, &Options, &Budgets) -> Box<dyn Lowering + 'a>;

fn lower<'a, F: Compile + 'static>(
    program: &'a dyn Any,
    options: &Options,
    budgets: &Budgets,
) -> Box<dyn Lowering + 'a> {
    program.downcast_ref::<F>().expect("its language parsed it").lowering(options, budgets)
}

/// A program, or all of its errors in source order.
type Parsed<P = Box<dyn FrontEnd>> = Result<P, Vec<Problem>>;

struct Definition {
    name: &'static str,
    extensions: &'static [&'static str],
    parse: fn(&str) -> Parsed,
    form: Option<&'static Form>,
}

/// A parsed program that can be compiled.
trait Compile {
    /// Analyses it for that. This is reached through [`LOWERINGS`].
    fn lowering(&self, options: &Options, budgets: &Budgets) -> Box<dyn Lowering + '_>;
}

/// A parsed program, with all that its language can do with it.
pub(crate) trait FrontEnd: Any + Send + Sync {
    /// The plain program, if this one was assembled to that.
    fn plain(&self) -> Option<&dyn FrontEnd> {
        None
    }

    /// Finds what `options` do not allow. A program with any such thing is neither run nor
    /// compiled.
    fn refusals(&self, _options: &Options) -> Vec<Problem> {
        Vec::new()
    }

    /// Whether a run may change a file.
    fn writes_files(&self) -> bool {
        false
    }

    /// An instruction that `--compat` would change without a word, in a language whose programs
    /// were mostly written for that.
    fn changed_by_compat(&self, _options: &Options) -> Option<Span> {
        None
    }

    /// Its interpreter, before the first step.
    fn machine(
        &self,
        options: &Options,
        context: &mut Context,
    ) -> Result<Box<dyn Machine + '_>, Stop>;

    /// Says what each instruction, or run of like instructions, does.
    fn explain(&self, source: &Source, options: &Options) -> Vec<Explained>;

    /// The index of the instruction that runs after a jump to `number`, in a language whose jumps
    /// name numbers.
    fn landing(&self, _number: u32, _options: &Options) -> Option<usize> {
        None
    }

    /// The control-flow graph, as far as it is known without a run: the indices of each two
    /// instructions that can run one after the other.
    fn edges(&self, options: &Options) -> Vec<(usize, usize)>;

    /// The places that have a name, each with the index of the instruction after it.
    fn markers(&self) -> Vec<(&str, usize)> {
        Vec::new()
    }

    /// Finds what is allowed but probably not meant.
    fn warnings(&self, source: &Source, options: &Options) -> Warnings;
}

/// One of the languages that alphac knows.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct Language(usize);

impl Language {
    /// Every language.
    pub fn all() -> impl Iterator<Item = Language> {
        (0..LANGUAGES.len()).map(Language)
    }

    /// The language with this name, such as `alphabeta`, in any letter case.
    pub fn from_name(name: &str) -> Option<Language> {
        Language::all().find(|language| language.name().eq_ignore_ascii_case(name))
    }

    /// The language that the extension of `path` stands for, in any letter case.
    pub fn from_path(path: impl AsRef<Path>) -> Option<Language> {
        let extension = path.as_ref().extension()?;
        Language::all().find(|language| {
            language.extensions().iter().any(|known| extension.eq_ignore_ascii_case(known))
        })
    }

    /// Its name in lowercase, as `--lang` takes it.
    pub fn name(self) -> &'static str {
        LANGUAGES[self.0].name
    }

    /// Its file extensions, without the dot. The first is the usual one.
    pub fn extensions(self) -> &'static [&'static str] {
        LANGUAGES[self.0].extensions
    }

    pub(crate) fn parse(self, source: &Source) -> Parsed {
        let plain = (LANGUAGES[self.0].parse)(source.code())?;
        Ok(match source.map() {
            Some(map) => Box::new(Assembled { plain, map: map.clone() }),
            None => plain,
        })
    }

    /// The warnings about `source`, or else its errors in source order.
    pub(crate) fn check(self, source: &Source, options: &Options) -> Parsed<Warnings> {
        let program = self.parse(source)?;
        let mut errors = Problems::default();
        for error in program.refusals(options) {
            errors.add(error);
        }
        errors.unless_any(()).map(|()| program.warnings(source, options))
    }

    /// Analyses a `program` in this language for compilation.
    pub(crate) fn lowering<'a>(
        self,
        program: &'a dyn FrontEnd,
        options: &Options,
        budgets: &Budgets,
    ) -> Box<dyn Lowering + 'a> {
        LOWERINGS[self.0](program, options, budgets)
    }
}

impl fmt::Debug for Language {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str(self.name())
    }
}
