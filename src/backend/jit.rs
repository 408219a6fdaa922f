//! Running a program in this process.

use super::arena::{Arena, Room};
use super::definitions::Definitions;
use super::isas::{Destination, Isas};
use super::machine_code::MachineCode;
use super::parallel::{self, Progress};
use super::tiers::Tiers;
use super::{Cpu, Target};
use crate::codegen::{Job, Unit};
use crate::error::{Error, Limit};
use alphac_runtime::abi::{Function, Region};
use alphac_runtime::{Context, Stop, probe_memory};
use cranelift_jit::{JITBuilder, JITModule};
use cranelift_module::ModuleError;
use std::io;

/// How much is mapped at a time. Windows commits all of it at once.
const ARENA_BYTES: usize = 1 << 20;
/// The most that a region takes beyond its code and constants: the trampoline, and rounding to
/// pages of up to 64 KiB.
const REGION_OVERHEAD: usize = 256 << 10;

/// The room that Cranelift may keep beside a call, for a longer jump.
const VENEER_BYTES: usize = 32;

/// What compiling a region may allocate. The program's data may have taken all there is, and
/// Cranelift would abort.
const COMPILER_BYTES: usize = 16 << 20;

/// Runs `unit` and returns its exit status. See [`Context::finish`] for `report`.
pub fn run(
    unit: &Unit,
    context: &mut Context,
    report: &dyn Fn(&Stop),
) -> Result<Result<u8, Stop>, Error> {
    let isas = Target::new(None, Cpu::Native)
        .and_then(|target| Isas::new(&target, Destination::Memory, unit.budgets))?;
    let mut memory =
        CodeMemory { isas: &isas, arenas: Vec::new(), room: Room::default(), count: 0 };
    let mut tiers = Tiers::new(unit);
    let mut failure = None;
    let mut compile = |jobs: &[Job]| {
        probe_memory(COMPILER_BYTES)?;
        let compiled = parallel::map(0..jobs.len(), &Progress::default(), |index| {
            MachineCode::of(unit, &jobs[index], &isas, &mut |_| {})
        });
        let installed = compiled
            .and_then(|compiled| compiled.into_iter().map(|code| memory.install(code)).collect());
        // The run knows only stops, so any other error waits here until it is over.
        installed.map_err(|error| match error {
            Error::Limit(_) => alphac_runtime::Limit::SystemMemory.into(),
            error => {
                failure = Some(error);
                Stop::Host
            }
        })
    };
    let mut drive = |context: &mut Context, block| {
        // SAFETY: each region is compiled from `unit` for the block asked for, and `memory`
        // outlives the run.
        unsafe {
            context.drive(block, unit.frame_words(), |between| tiers.next(between, &mut compile))
        }
    };
    let outcome = drive(context, 0);
    let outcome =
        context.finish(outcome, report, |context| drive(context, unit.state_block()).map(drop));
    failure.map_or(Ok(outcome), Err)
}

/// Executable memory, which is given back when this is dropped.
struct CodeMemory<'a> {
    isas: &'a Isas,
    arenas: Vec<Definitions<JITModule>>,
    /// What the last arena has left.
    room: Room,
    /// How many functions have been compiled.
    count: usize,
}

impl CodeMemory<'_> {
    fn install(&mut self, code: MachineCode) -> Result<Region, Error> {
        let needed = code.bytes.len()
            + code.data.values().map(Vec::len).sum::<usize>()
            + VENEER_BYTES * code.relocations.len()
            + REGION_OVERHEAD;
        if self.room.bytes() < needed {
            self.open_arena(needed.max(ARENA_BYTES))?;
        }
        self.count += 1;
        let arena = self.arenas.last_mut().expect("one was opened");
        let id = arena.define_function(&format!("function_{}", self.count), code, self.isas)?;
        arena.module.finalize_definitions().map_err(|error| match error {
            ModuleError::Allocation { err } => refused(err),
            other => Error::compile(other),
        })?;
        // SAFETY: `Unit::lower` gives each region this signature, and this calling convention.
        Ok(unsafe {
            std::mem::transmute::<*const u8, Region>(arena.module.get_finalized_function(id))
        })
    }

    fn open_arena(&mut self, bytes: usize) -> Result<(), Error> {
        let mut builder = JITBuilder::with_isa(
            self.isas.baseline.clone(),
            cranelift_module::default_libcall_names(),
        );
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
        let mut memory =
            CodeMemory { isas: &isas, arenas: Vec::new(), room: Room::default(), count: 0 };
        // Each takes one page, so these would just fill two arenas.
        for _ in 0..2 * ARENA_BYTES / region::page::size() {
            let code = MachineCode::of(&unit, &unit.job(0), &isas, &mut |_| {}).unwrap();
            memory.install(code).unwrap();
        }
        assert_eq!(memory.arenas.len(), 3);
    }
}
