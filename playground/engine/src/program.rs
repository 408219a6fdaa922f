//! A program as the page holds it, and all that is learnt of it without a run.

use crate::page;
use alphac::Options;
use alphac::playground::{self, Meaning, Problem, Session, Severity, Syntax, View};
use serde::{Deserialize, Serialize};

/// The most lines of `explain` that the page is given. It makes a mark of each.
pub const MAX_MEANINGS: usize = 50_000;

/// The most memory for a program's data. A telephone ends a page that takes much more.
const MAX_MEMORY: u64 = 64 << 20;

#[derive(Deserialize)]
pub struct Program {
    language: String,
    source: String,
    options: Flags,
}

/// A number is as the user typed it, and empty if it is not set.
#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
struct Flags {
    compat: bool,
    extras: bool,
    no_delay: bool,
    fuel: String,
    seed: String,
}

#[derive(Serialize)]
pub struct Analysis {
    problems: Vec<Problem>,
    meanings: Vec<Meaning>,
    starts: Vec<u32>,
    letters: Option<String>,
    machine: View,
}

impl Program {
    pub fn analyse(&self) -> Analysis {
        let source = self.source.as_bytes();
        let syntax = self.syntax();
        let (problems, mut meanings, letters) = match self.options() {
            Ok(options) => (
                playground::check(source, syntax, &options),
                playground::explain(source, syntax, &options).unwrap_or_default(),
                playground::assemble(source, syntax, &options),
            ),
            Err(problem) => (vec![problem], Vec::new(), None),
        };
        meanings.truncate(MAX_MEANINGS);

        // A program that cannot start is shown with the machine of the empty one.
        let session = self.start().or_else(|_| Session::new(b"", syntax, &Options::default()));
        let session = session.expect("the empty program starts");
        Analysis {
            problems,
            meanings,
            starts: session.instruction_starts(),
            letters,
            machine: session.view(),
        }
    }

    pub fn start(&self) -> Result<Session, Problem> {
        let mut options = self.options()?;
        options.max_memory = MAX_MEMORY;
        options.seed = options.seed.or(Some(page::random().to_bits()));
        Session::new(self.source.as_bytes(), self.syntax(), &options)
    }

    #[cfg(feature = "compiler")]
    pub fn list(
        &self,
        form: playground::Form,
        target: &str,
    ) -> Result<playground::Listing, Problem> {
        /// With more, the page would freeze while it marked them.
        const MAX_LINES: usize = 100_000;

        let source = self.source.as_bytes();
        let listing = playground::listing(source, self.syntax(), &self.options()?, form, target)?;
        if listing.origins.len() > MAX_LINES {
            let message = "the code has over 100,000 lines; the command below prints it";
            return Err(error(message.into()));
        }
        Ok(listing)
    }

    #[cfg(feature = "compiler")]
    pub fn build(&self, name: &str, target: &str, runtime: &[u8]) -> Result<Vec<u8>, Problem> {
        let source = self.source.as_bytes();
        playground::executable(source, name, self.syntax(), &self.options()?, target, runtime)
    }

    fn syntax(&self) -> Syntax {
        Syntax::from_name(&self.language).expect("the page has its languages from here")
    }

    fn options(&self) -> Result<Options, Problem> {
        let Flags { compat, extras, no_delay, fuel, seed } = &self.options;
        let mut options = Options::default();
        options.compat = *compat;
        options.extras = *extras;
        options.no_delay = *no_delay;
        if !fuel.is_empty() {
            let fuel = playground::parse_count(fuel).map_err(|why| invalid("--fuel", why))?;
            options.fuel = Some(fuel);
        }
        if !seed.is_empty() {
            let why = "expected a whole number below 2^64";
            options.seed = Some(seed.parse().map_err(|_| invalid("--seed", why))?);
        }
        Ok(options)
    }
}

fn invalid(flag: &str, why: &str) -> Problem {
    error(format!("invalid value for {flag} in Options: {why}"))
}

fn error(message: String) -> Problem {
    Problem { severity: Severity::Error, range: None, message, hint: None }
}
