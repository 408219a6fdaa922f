//! A parsed program, and the way from it to each engine.

#[cfg(not(target_family = "wasm"))]
mod auto;
mod host;

pub(crate) use host::IoHost;

#[cfg(not(target_family = "wasm"))]
use crate::backend::jit;
use crate::backend::{Cpu, Ended, Progress, Target, object};
use crate::budgets::Budgets;
use crate::codegen::Unit;
use crate::error::{Error, Limit};
use crate::lang::machine::Run;
use crate::lang::profile::Profile;
use crate::lang::{FrontEnd, Language, Syntax};
use crate::options::Options;
use crate::source::Source;
use alphac_runtime::{Context, Host, Stop};
use std::fmt;
use std::io::{Read, Write};

/// What runs a program. All give the same results.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Engine {
    /// Compile it to machine code in this process.
    #[default]
    Jit,
    /// Follow it one instruction at a time.
    Interpreter,
    /// Start by interpreting it, and compile the parts that get hot. No thread is started.
    Auto,
}

/// How a program ended.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Outcome {
    /// Its exit status: 0, or what it gave to alphaCode's `exit`.
    pub status: u8,
    /// The lines that describe its machine, if [`Options::show_state`] was set.
    pub state: Option<Vec<u8>>,
}

/// A valid program in one of the languages.
pub struct Program {
    source: Source,
    language: Language,
    front_end: Box<dyn FrontEnd>,
    pub(crate) budgets: Budgets,
}

/// A program that is ready to start.
pub(crate) enum Prepared<'a> {
    Interpreted {
        trace: bool,
        profile: Option<&'a Profile>,
    },
    Compiled(Box<Unit<'a>>),
    /// Under [`Engine::Auto`], which tells this why it must do without compiling, if it must.
    Tiered(&'a dyn Fn(&Error)),
}

impl Program {
    /// Parses `source` as `language`.
    ///
    /// ```
    /// # use alphac::{Error, Language, Program, Source};
    /// let source = Source::new("typo.ac", "print 1\npritn 2")?;
    /// let language = Language::from_path("typo.ac").unwrap();
    /// let Err(Error::Refused(error)) = Program::parse(source, language) else { panic!() };
    /// assert_eq!(error.to_string(), "typo.ac:2:1: expected a command, found `pritn`");
    /// # Ok::<(), Error>(())
    /// ```
    pub fn parse(source: Source, language: Language) -> Result<Program, Error> {
        match language.parse(&source) {
            Ok(front_end) => {
                Ok(Program { source, language, front_end, budgets: Budgets::default() })
            }
            Err(mut problems) => Err(source.refuse(problems.swap_remove(0))),
        }
    }

    /// The program that `source` is in `syntax`, if `options` allow it.
    pub(crate) fn load(
        mut source: Source,
        syntax: Syntax,
        options: &Options,
    ) -> Result<Program, Error> {
        if let Err(mut problems) = syntax.prepare(&mut source, options) {
            return Err(source.refuse(problems.swap_remove(0)));
        }
        let program = Program::parse(source, syntax.language())?;
        program.admit(options).map(|()| program)
    }

    /// Runs the program to its end. Output is buffered, and flushed before each wait and when the
    /// run is over.
    ///
    /// ```
    /// # use alphac::{Engine, Error, Language, Limit, Options, Program, Source};
    /// let source = Source::new("ones", ":again print 1 goto again")?;
    /// let program = Program::parse(source, Language::from_name("alphacode").unwrap())?;
    /// let mut output = Vec::new();
    /// let mut options = Options::default();
    /// options.fuel = Some(2);
    /// let result = program.run(Engine::Interpreter, &options, std::io::empty(), &mut output);
    /// assert!(matches!(result, Err(Error::Limit(Limit::Fuel))));
    /// assert_eq!(output, b"111");
    /// # Ok::<(), Error>(())
    /// ```
    pub fn run(
        &self,
        engine: Engine,
        options: &Options,
        mut input: impl Read,
        mut output: impl Write,
    ) -> Result<Outcome, Error> {
        self.admit(options)?;
        let mut host = IoHost::new(&mut input, &mut output);
        match self.run_on(engine, options, &mut host)?.outcome {
            Ok(status) => Ok(Outcome { status, state: options.show_state.then_some(host.state) }),
            Err(Stop::Fault { message, position }) => {
                Err(Error::Fault(Box::new(self.source.fault(message, position))))
            }
            Err(Stop::Limit(limit)) => Err(Error::Limit(Limit::from_runtime(limit))),
            Err(Stop::Host) => Err(Error::Io(host.into_failure())),
        }
    }

    /// Compiles the program to an object that defines `main`, with `options` baked in.
    ///
    /// `target` is a triple for x86-64, aarch64 or riscv64 Linux, for x86-64 Windows, or for x86-64
    /// or aarch64 macOS. It is none for this machine.
    ///
    /// ```
    /// # use alphac::{Language, Options, Program, Source};
    /// let source = Source::new("a.iebel", "1 65 -2")?;
    /// let program = Program::parse(source, Language::from_name("iebel").unwrap())?;
    /// let object = program.emit_object(&Options::default(), Some("aarch64-unknown-linux-gnu"))?;
    /// assert!(object.starts_with(b"\x7fELF"));
    /// # Ok::<(), alphac::Error>(())
    /// ```
    pub fn emit_object(&self, options: &Options, target: Option<&str>) -> Result<Vec<u8>, Error> {
        self.admit(options)?;
        object::emit(
            &self.unit(options),
            options.settings(),
            &Target::new(target, Cpu::Baseline)?,
            &Progress::default(),
        )?
        .into_bytes()
    }

    pub(crate) fn source(&self) -> &Source {
        &self.source
    }

    pub(crate) fn front_end(&self) -> &dyn FrontEnd {
        &*self.front_end
    }

    /// The program that runs, which takes no notice of a form's statements.
    fn plain(&self) -> &dyn FrontEnd {
        self.front_end.plain().unwrap_or(&*self.front_end)
    }

    /// Analyses the program for compiling.
    pub(crate) fn unit(&self, options: &Options) -> Unit<'_> {
        Unit::new(
            self.language.lowering(self.plain(), options, &self.budgets),
            &self.source,
            options,
            self.budgets,
        )
    }

    /// Refuses the program if it needs other options than these.
    pub(crate) fn admit(&self, options: &Options) -> Result<(), Error> {
        match self.front_end.refusals(options).into_iter().next() {
            Some(problem) => Err(self.source.refuse(problem)),
            None => Ok(()),
        }
    }

    /// [`Program::execute`], with nothing reported.
    pub(crate) fn run_on(
        &self,
        engine: Engine,
        options: &Options,
        host: &mut dyn Host,
    ) -> Result<Ended, Error> {
        let prepared = match engine {
            Engine::Jit => Prepared::Compiled(self.unit(options).into()),
            Engine::Interpreter => Prepared::Interpreted { trace: false, profile: None },
            Engine::Auto => Prepared::Tiered(&|_| {}),
        };
        self.execute(prepared, options, host, &|_| {})
    }

    /// Runs the program on `host`. An error is the compiler's own. See [`Context::finish`] for
    /// `report`.
    pub(crate) fn execute(
        &self,
        prepared: Prepared,
        options: &Options,
        host: &mut dyn Host,
        report: &dyn Fn(&Stop),
    ) -> Result<Ended, Error> {
        let (trace, profile) = match prepared {
            Prepared::Interpreted { trace, profile } => (trace, profile),
            _ => (false, None),
        };
        let run = Run { source: &self.source, options, trace, profile, report };
        let stepped = if trace || profile.is_some() { self.front_end() } else { self.plain() };
        Context::new(host, options.settings()).guarded(|context| match prepared {
            #[cfg(target_family = "wasm")]
            Prepared::Compiled(_) => Err(Error::compile("WebAssembly has no JIT")),
            #[cfg(not(target_family = "wasm"))]
            Prepared::Compiled(unit) => jit::run(&unit, context, report),
            #[cfg(not(target_family = "wasm"))]
            Prepared::Tiered(on_refusal) => auto::run(self, run, context, on_refusal),
            _ => Ok(Ended::interpreted(match stepped.machine(options, context) {
                Ok(mut machine) => machine.complete(run, context),
                Err(stop) => context.finish(Err(stop), report, |_| Ok(())),
            })),
        })
    }
}

impl fmt::Debug for Program {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.debug_struct("Program")
            .field("name", &self.source.name())
            .field("language", &self.language)
            .finish_non_exhaustive()
    }
}
