//! Running a program in this process.

use super::arena::{Arena, Room};
use super::definitions::Definitions;
use super::isas::{Destination, Isas};
use super::machine_code::MachineCode;
use super::parallel::has_memory;
use super::tiers::{FIXED_COST, Tiers};
use super::workshop::{Idleness, Order, Pastime, Workshop};
use super::{Cpu, Ended, Target};
use crate::clif::Tier;
use crate::codegen::{Job, Unit};
use crate::error::{Error, Limit};
use alphac_runtime::abi::{Function, Region};
use alphac_runtime::{Context, Stop};
use cranelift_jit::{JITBuilder, JITModule};
use cranelift_module::ModuleError;
use std::io;
use std::sync::Arc;
use std::time::Duration;

/// How much is mapped at a time. Windows commits all of it at once.
const ARENA_BYTES: usize = 1 << 20;
/// The most that a region takes beyond its code and constants: the trampoline, and rounding to
/// pages of up to 64 KiB.
const REGION_OVERHEAD: usize = 256 << 10;

/// The room that Cranelift may keep beside a call, for a longer jump.
const VENEER_BYTES: usize = 32;

/// Checks that there is what compiling a region may allocate. The program's data may have taken it
/// all, and Cranelift would abort.
pub fn check_memory() -> Result<(), Error> {
    has_memory(16 << 20).then_some(()).ok_or(Error::Limit(Limit::SystemMemory))
}

/// Runs `unit`, and has `pastime` fill each wait for the compiler. See [`Context::finish`] for
/// `report`.
pub fn run<'scope>(
    unit: Unit<'scope>,
    context: &mut Context,
    report: &dyn Fn(&Stop),
    workshop: &mut Workshop<'scope, '_>,
    pastime: &mut dyn Pastime,
) -> Result<Ended, Error> {
    let isas = Isas::new(&Target::new(None, Cpu::Native)?, Destination::Memory, unit.budgets)?;
    let frame_words = unit.frame_words();
    let state_block = unit.state_block();
    let mut tiers = Tiers::new(&unit);
    let mut compiler =
        Compiler { unit: unit.into(), workshop, memory: CodeMemory::new(isas), failure: None };
    let mut drive = |context: &mut Context, block, pastime: &mut dyn Pastime| {
        // SAFETY: each region is compiled from `unit` for the block asked for, and its memory
        // outlives the run.
        unsafe {
            context.drive(block, frame_words, |between| tiers.next(between, &mut compiler, pastime))
        }
    };
    let outcome = drive(context, 0, pastime);
    let show_state = |context: &mut Context| drive(context, state_block, &mut Idleness).map(drop);
    let outcome = context.finish(outcome, report, show_state);
    match compiler.failure {
        None => Ok(Ended { outcome, tier: tiers.latest.map(|(_, tier)| tier) }),
        Some(error) => Err(error),
    }
}

/// Makes the functions of one run.
pub(super) struct Compiler<'scope, 'env, 'a> {
    pub unit: Arc<Unit<'scope>>,
    pub workshop: &'a mut Workshop<'scope, 'env>,
    memory: CodeMemory,
    /// The run knows only stops, so any other error waits here until it is over.
    failure: Option<Error>,
}

/// A function that has been ordered.
pub(super) type Coming = Order<Result<(MachineCode, Tier), Error>>;

impl Compiler<'_, '_, '_> {
    pub fn order(&mut self, job: Job) -> Coming {
        let unit = self.unit.clone();
        let isas = self.memory.isas.clone();
        let each = if job.tier == Tier::Optimised { 1500 } else { 600 };
        let cost = unit.regions()[unit.region_of(&job)].cost + FIXED_COST;
        self.workshop.order(Duration::from_nanos(each * cost as u64), move || {
            check_memory()?;
            Ok((MachineCode::of(&unit, &job, &isas, &mut |_| {})?, job.tier))
        })
    }

    /// Waits for a function, and makes it ready to run.
    pub fn collect(
        &mut self,
        order: Coming,
        pastime: &mut dyn Pastime,
    ) -> Result<(Region, Tier), Stop> {
        let compiled = self.workshop.wait_for(order, pastime)?;
        let installed = compiled.and_then(|(code, tier)| Ok((self.memory.install(code)?, tier)));
        installed.map_err(|error| match error {
            // A pastime may still get to the end without that memory.
            Error::Limit(_) if !pastime.has_work() => alphac_runtime::Limit::SystemMemory.into(),
            error => {
                self.failure = Some(error);
                Stop::Host
            }
        })
    }
}

/// Executable memory, which is given back when this is dropped.
struct CodeMemory {
    isas: Arc<Isas>,
    arenas: Vec<Definitions<JITModule>>,
    /// What the last arena has left.
    room: Room,
    /// How many functions have been compiled.
    count: usize,
}

impl CodeMemory {
    fn new(isas: Isas) -> Self {
        CodeMemory { isas: isas.into(), arenas: Vec::new(), room: Room::default(), count: 0 }
    }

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
        let id = arena.define_function(&format!("function_{}", self.count), code, &self.isas)?;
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
        let mut memory = CodeMemory::new(isas);
        // Each takes one page, so these would just fill two arenas.
        for _ in 0..2 * ARENA_BYTES / region::page::size() {
            let code = MachineCode::of(&unit, &unit.job(0), &memory.isas, &mut |_| {}).unwrap();
            memory.install(code).unwrap();
        }
        assert_eq!(memory.arenas.len(), 3);
    }
}
