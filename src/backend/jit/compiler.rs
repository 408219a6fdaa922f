//! Compiling functions into this process's memory.

use super::arena::{Arena, Room};
use crate::backend::definitions::Definitions;
use crate::backend::isas::{Destination, Isas};
use crate::backend::machine_code::MachineCode;
use crate::backend::parallel::{self, Progress, has_memory};
use crate::backend::{Cpu, Ended, Stage, Target};
use crate::codegen::{Job, Unit};
use crate::error::{Error, Limit};
use alphac_runtime::Stop;
use alphac_runtime::abi::{Function, Region};
use cranelift_jit::{JITBuilder, JITModule};
use cranelift_module::ModuleError;
use std::io;
use std::time::{Duration, Instant};

/// How much is mapped at a time. Windows commits all of it at once.
const ARENA_BYTES: usize = 1 << 20;
/// The most that a region takes beyond its code and constants: the trampoline, and rounding to
/// pages of up to 64 KiB.
const REGION_OVERHEAD: usize = 256 << 10;

/// The room that Cranelift may keep beside a call, for a longer jump.
const VENEER_BYTES: usize = 32;

/// Makes the functions of one run. Their memory is given back when this is dropped.
pub(super) struct Compiler<'a> {
    unit: &'a Unit<'a>,
    /// Setting up Cranelift waits for the first function.
    isas: Option<Isas>,
    memory: CodeMemory,
    time: Duration,
    /// The run knows only stops, so any other error waits here until it is over.
    failure: Option<Error>,
}

impl<'a> Compiler<'a> {
    pub fn new(unit: &'a Unit<'a>) -> Self {
        let memory = CodeMemory::default();
        Compiler { unit, isas: None, memory, time: Duration::ZERO, failure: None }
    }

    pub fn compile_all(&mut self, jobs: &[Job]) -> Result<Vec<Region>, Error> {
        // The program's data may have taken all the memory, and Cranelift would abort.
        if !has_memory(jobs.len() * (16 << 20)) {
            return Err(Error::Limit(Limit::SystemMemory));
        }
        let (start, unit) = (Instant::now(), self.unit);
        let isas = &*match &mut self.isas {
            Some(isas) => isas,
            none => none.insert(Isas::new(
                &Target::new(None, Cpu::Native)?,
                Destination::Memory,
                unit.budgets,
            )?),
        };
        let compile = |index| MachineCode::of(unit, &jobs[index], isas, &mut |_| {});
        let functions = parallel::map(0..jobs.len(), &Progress::default(), compile)?;
        let regions = functions.into_iter().map(|code| self.memory.install(code, isas)).collect();
        self.time += start.elapsed();
        regions
    }

    /// The stop by which `error` ends the run.
    pub fn fail(&mut self, error: Error) -> Stop {
        if let Error::Limit(_) = error {
            return alphac_runtime::Limit::SystemMemory.into();
        }
        self.failure = Some(error);
        Stop::Host
    }

    pub fn end(self, outcome: Result<u8, Stop>, stage: Stage) -> Result<Ended, Error> {
        self.failure.map_or(Ok(Ended { outcome, stage, compiling: self.time }), Err)
    }
}

/// Executable memory, which is given back when this is dropped.
#[derive(Default)]
struct CodeMemory {
    arenas: Vec<Definitions<JITModule>>,
    /// What the last arena has left.
    room: Room,
    /// How many functions have been compiled.
    count: usize,
}

impl CodeMemory {
    fn install(&mut self, code: MachineCode, isas: &Isas) -> Result<Region, Error> {
        let needed = code.bytes.len()
            + code.data.values().map(Vec::len).sum::<usize>()
            + VENEER_BYTES * code.relocations.len()
            + REGION_OVERHEAD;
        if self.room.bytes() < needed {
            self.open_arena(needed.max(ARENA_BYTES), isas)?;
        }
        self.count += 1;
        let arena = self.arenas.last_mut().expect("one was opened");
        let id = arena.define_function(&format!("function_{}", self.count), code, isas)?;
        arena.module.finalize_definitions().map_err(|error| match error {
            ModuleError::Allocation { err } => refused(err),
            other => Error::compile(other),
        })?;
        // SAFETY: `Unit::lower` gives each region this signature, and this calling convention.
        Ok(unsafe {
            std::mem::transmute::<*const u8, Region>(arena.module.get_finalized_function(id))
        })
    }

    fn open_arena(&mut self, bytes: usize, isas: &Isas) -> Result<(), Error> {
        let mut builder =
            JITBuilder::with_isa(isas.baseline.clone(), cranelift_module::default_libcall_names());
        builder
            .symbols(Function::ALL.iter().map(|function| (function.symbol(), function.address())));
        let (arena, room) = Arena::new(bytes).map_err(refused)?;
        builder.memory_provider(Box::new(arena));
        self.arenas.push(Definitions::new(JITModule::new(builder)));
        self.room = room;
        Ok(())
    }
}

/// The error for memory that the system would not map, or not make executable.
fn refused(reason: io::Error) -> Error {
    if reason.kind() == io::ErrorKind::OutOfMemory {
        return Error::Limit(Limit::SystemMemory);
    }
    Error::compile(format!(
        "the system does not allow the executable memory that the JIT needs: {reason}; \
         use `--engine interp`, or make an executable with `alphac build`"
    ))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::{Language, Options, Program, Source};

    #[test]
    fn small_functions_share_an_arena() {
        let source = Source::new("a", "1 65 -2").unwrap();
        let program = Program::parse(source, Language::from_name("iebel").unwrap()).unwrap();
        let unit = program.unit(&Options::default());
        let isas = Isas::new(&Target::host(), Destination::Memory, unit.budgets).unwrap();
        let mut memory = CodeMemory::default();
        // Each takes one page, so these would just fill two arenas.
        for _ in 0..2 * ARENA_BYTES / region::page::size() {
            let code = MachineCode::of(&unit, &unit.job(0), &isas, &mut |_| {}).unwrap();
            memory.install(code, &isas).unwrap();
        }
        assert_eq!(memory.arenas.len(), 3);
    }
}
