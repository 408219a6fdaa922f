//! The memory that the JIT's code and constants lie in.
//!
//! Cranelift's own arena panics where the system refuses to change a page's protection, and has no
//! `MAP_JIT`.

use crate::platform;
use cranelift_jit::{BranchProtection, JITMemoryKind, JITMemoryProvider};
use cranelift_module::{ModuleError, ModuleResult};
use std::io;
use std::sync::Arc;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

/// One mapping, so that each function is within reach of its constants and of the trampoline.
///
/// `..sealed` is whole pages that can be run, and `sealed..used` is being written.
pub struct Arena {
    memory: region::Allocation,
    sealed: usize,
    used: usize,
    room: Room,
}

/// The bytes that an arena has left, which can still be asked once Cranelift's module owns that.
#[derive(Clone, Default)]
pub struct Room(Arc<AtomicUsize>);

impl Room {
    pub fn bytes(&self) -> usize {
        self.0.load(Relaxed)
    }
}

// SAFETY: the mapping belongs to the process, and only this owns it.
unsafe impl Send for Arena {}

fn system_error(error: region::Error) -> io::Error {
    if let region::Error::SystemCall(error) = error { error } else { io::Error::other(error) }
}

impl Arena {
    pub fn new(bytes: usize) -> io::Result<(Arena, Room)> {
        let memory = platform::map_code(bytes).map_err(system_error)?;
        let room = Room(Arc::new(memory.len().into()));
        Ok((Arena { memory, sealed: 0, used: 0, room: room.clone() }, room))
    }
}

impl JITMemoryProvider for Arena {
    /// Nothing that alphac defines is written while it runs, so every kind is kept alike.
    fn allocate(&mut self, size: usize, align: u64, _: JITMemoryKind) -> io::Result<*mut u8> {
        let start = self.used.next_multiple_of(align as usize);
        if start + size > self.memory.len() {
            return Err(io::ErrorKind::OutOfMemory.into());
        }
        platform::open_code();
        self.used = start + size;
        Ok(self.memory.as_mut_ptr::<u8>().wrapping_add(start))
    }

    /// The memory goes when the arena is dropped.
    unsafe fn free_memory(&mut self) {}

    fn finalize(&mut self, _: BranchProtection) -> ModuleResult<()> {
        self.used = self.used.next_multiple_of(region::page::size());
        self.room.0.store(self.memory.len() - self.used, Relaxed);
        let start = std::mem::replace(&mut self.sealed, self.used);
        // SAFETY: the pages are this arena's, and it hands out only later ones from now on.
        let sealed = unsafe {
            platform::seal_code(self.memory.as_mut_ptr::<u8>().add(start).cast(), self.used - start)
        };
        sealed.map_err(|error| ModuleError::Allocation { err: system_error(error) })
    }
}
