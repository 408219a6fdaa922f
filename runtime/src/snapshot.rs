//! Copies of an interpreted run's state, to which a debugger can go back.

use crate::Context;
use crate::cells::KeptCells;
use crate::exact::{Heap, Int};
use crate::memory::{Kept, Memory};
use crate::streams::KeptInput;
use alloc::vec::Vec;
use core::time::Duration;
use rand_xoshiro::Xoshiro256PlusPlus;

/// All that decides how a run goes on, down to the spare room of each buffer, so that it meets the
/// memory limit at the same step again.
pub struct Snapshot {
    input: KeptInput,
    cells: KeptCells,
    fuel: u64,
    integers: [Int; 3],
    memory: Memory,
    heap: Heap,
    strings: Vec<Kept<u8>>,
    saved_text: Kept<u8>,
    delay: Duration,
    generator: Option<Xoshiro256PlusPlus>,
}

impl Context<'_> {
    /// The bytes of data that count against the memory limit.
    #[inline]
    pub fn memory_used(&self) -> usize {
        self.memory.used()
    }

    /// A copy of the state. Output that waits in the buffer is no part of it.
    pub fn snapshot(&mut self) -> Snapshot {
        Snapshot {
            input: self.streams.keep_input(),
            cells: self.cells.keep(),
            fuel: self.fuel,
            integers: [self.popped, self.pushed, self.saved],
            memory: self.memory,
            heap: self.heap.duplicate(),
            strings: self
                .strings
                .iter()
                .map(|string| Kept::new(string, string.capacity()))
                .collect(),
            saved_text: Kept::new(&self.saved_text, self.saved_text.capacity()),
            delay: self.delay,
            generator: self.generator.clone(),
        }
    }

    /// Goes back to `snapshot`. The host must next give the input that it gave after that.
    pub fn restore(&mut self, snapshot: &Snapshot) {
        // What is large is freed before its replacement is made.
        self.heap = Heap::default();
        self.strings.clear();
        self.saved_text = Vec::new();

        self.streams.restore_input(&snapshot.input);
        self.cells.restore(&snapshot.cells);
        self.fuel = snapshot.fuel;
        [self.popped, self.pushed, self.saved] = snapshot.integers;
        self.memory = snapshot.memory;
        self.heap = snapshot.heap.duplicate();
        self.strings.extend(snapshot.strings.iter().map(Kept::to_vec));
        self.saved_text = snapshot.saved_text.to_vec();
        self.delay = snapshot.delay;
        self.generator = snapshot.generator.clone();
    }
}
