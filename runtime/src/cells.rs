//! A run of exact integers in memory, which serves as AlphaLang's queue or Alphaton's tape.

use crate::Limit;
use crate::exact::Int;
use crate::memory::{Kept, Memory};
use alloc::vec::Vec;
use core::slice;

/// A queue slides along its buffer, so even a short one gets this much room if the limit allows.
const COMFORTABLE_CELLS: usize = 2048;

/// The cells are `head..tail`, all initialised, and `tail..end` is spare room. All lie in
/// `buffer`'s allocation.
#[repr(C)]
pub(crate) struct Cells {
    pub head: *mut Int,
    pub tail: *mut Int,
    pub end: *mut Int,
    /// The tape's current cell.
    pub cursor: *mut Int,
    /// Owns the allocation. Its own length means nothing, since compiled code moves the pointers
    /// alone.
    buffer: Vec<Int>,
}

/// A copy of [`Cells`], with the indices of the head in its buffer and of the cursor in its cells.
pub(crate) struct KeptCells {
    cells: Kept<Int>,
    head: usize,
    cursor: usize,
}

impl Cells {
    pub fn new() -> Self {
        let mut buffer = Vec::new();
        let start = buffer.as_mut_ptr();
        Cells { head: start, tail: start, end: start, cursor: start, buffer }
    }

    #[inline]
    fn count_to(&self, cell: *mut Int) -> usize {
        (cell.addr() - self.head.addr()) / size_of::<Int>()
    }

    #[inline]
    pub fn as_slice(&self) -> &[Int] {
        // SAFETY: `head..tail` is initialised and owned by `self`.
        unsafe { slice::from_raw_parts(self.head, self.count_to(self.tail)) }
    }

    #[inline]
    pub fn as_mut_slice(&mut self) -> &mut [Int] {
        // SAFETY: `head..tail` is initialised and owned by `self`.
        unsafe { slice::from_raw_parts_mut(self.head, self.count_to(self.tail)) }
    }

    #[inline]
    pub fn cursor_index(&self) -> usize {
        self.count_to(self.cursor)
    }

    /// Moves the cursor to `index`, or to the last cell if there are fewer.
    #[inline]
    pub fn seek(&mut self, index: usize) {
        self.cursor = self.head.wrapping_add(index.min(self.count_to(self.tail).saturating_sub(1)));
    }

    #[inline]
    pub fn pop_front(&mut self) -> Option<Int> {
        let front = *self.as_slice().first()?;
        self.head = self.head.wrapping_add(1);
        Some(front)
    }

    #[inline]
    pub fn push_back(&mut self, value: Int, memory: &mut Memory) -> Result<(), Limit> {
        if self.tail == self.end {
            self.make_room(memory)?;
        }
        // SAFETY: `tail` is before `end`, so inside the allocation.
        unsafe { self.tail.write(value) };
        self.tail = self.tail.wrapping_add(1);
        Ok(())
    }

    /// Slides the cells to the buffer's start, and grows it so that the next slide is a long way
    /// off.
    #[cold]
    fn make_room(&mut self, memory: &mut Memory) -> Result<(), Limit> {
        let length = self.count_to(self.tail);
        // SAFETY: both ranges lie in the allocation, and the copy initialises its first `length`
        // cells.
        unsafe {
            self.head.copy_to(self.buffer.as_mut_ptr(), length);
            self.buffer.set_len(length);
        }
        // Near the limit, settle for less room.
        let comfortable = length.max(COMFORTABLE_CELLS.min(memory.limit() / 256)) + 1;
        let mut grown = memory.reserve(&mut self.buffer, comfortable);
        if grown.is_err() {
            grown = memory.reserve(&mut self.buffer, length / 16 + 1);
        }
        self.adopt_buffer();
        grown
    }

    /// Replaces the cells by `count` zeros. On failure they are as they were.
    pub fn reset(&mut self, count: usize, memory: &mut Memory) -> Result<(), Limit> {
        let index = self.cursor_index();
        self.buffer.clear();
        memory.reserve(&mut self.buffer, count)?;
        self.buffer.resize(count, Int::ZERO);
        memory.shrink(&mut self.buffer);
        self.adopt_buffer();
        self.seek(index);
        Ok(())
    }

    pub fn keep(&self) -> KeptCells {
        KeptCells {
            cells: Kept::new(self.as_slice(), self.buffer.capacity()),
            head: (self.head.addr() - self.buffer.as_ptr().addr()) / size_of::<Int>(),
            // A queue's head leaves the cursor behind.
            cursor: self.count_to(self.cursor.max(self.head)),
        }
    }

    pub fn restore(&mut self, kept: &KeptCells) {
        *self = Cells::new();
        self.buffer.reserve_exact(kept.cells.capacity);
        self.buffer.resize(kept.head, Int::ZERO);
        self.buffer.extend_from_slice(&kept.cells.items);
        self.adopt_buffer();
        self.head = self.head.wrapping_add(kept.head);
        self.seek(kept.cursor);
    }

    fn adopt_buffer(&mut self) {
        self.head = self.buffer.as_mut_ptr();
        self.tail = self.head.wrapping_add(self.buffer.len());
        self.end = self.head.wrapping_add(self.buffer.capacity());
        self.cursor = self.head;
    }
}
