//! The account of a program's data, held against `--max-memory`.

use crate::{Limit, platform};
use alloc::vec::Vec;

/// A number of bytes.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Size(pub u64);

impl Size {
    /// How many it is of the largest unit that leaves no remainder.
    pub(crate) fn in_largest_unit(self) -> (u64, &'static str) {
        match self.0.trailing_zeros() {
            30..64 => (self.0 >> 30, "GiB"),
            20..30 => (self.0 >> 20, "MiB"),
            10..20 => (self.0 >> 10, "KiB"),
            _ => (self.0, "bytes"),
        }
    }
}

/// How much is charged between two probes of the system.
const PROBE_STEP: usize = 1 << 20;

/// A buffer of this size would spend more time in faults of small pages than in being filled.
const HUGE_BYTES: usize = 4 << 20;

/// The spare room that a buffer keeps when it shrinks.
pub(crate) const SPARE_BYTES: usize = 256;
/// The most that [`copy_short`] copies.
pub(crate) const SHORT_BYTES: usize = 16;

#[derive(Clone, Copy)]
pub(crate) struct Memory {
    limit: usize,
    used: usize,
    /// The use up to which the system is known to have room.
    probed: usize,
    /// Whether large buffers ask for huge pages, with a call that judges' filters lack.
    wants_huge_pages: bool,
}

impl Memory {
    pub fn new(limit: Size) -> Self {
        Memory {
            limit: usize::try_from(limit.0).unwrap_or(usize::MAX),
            used: 0,
            probed: PROBE_STEP,
            wants_huge_pages: false,
        }
    }

    pub fn with_huge_pages(self, wants_huge_pages: bool) -> Self {
        Memory { wants_huge_pages, ..self }
    }

    pub fn limit(&self) -> usize {
        self.limit
    }

    /// Returns the old limit. The new one is no less than what is in use.
    pub fn replace_limit(&mut self, limit: usize) -> usize {
        core::mem::replace(&mut self.limit, limit.max(self.used))
    }

    #[inline]
    pub fn used(&self) -> usize {
        self.used
    }

    pub fn exceeded(&self) -> Limit {
        Limit::Memory(Size(self.limit as u64))
    }

    /// Accounts for memory that an allocator which cannot fail gracefully has taken, and will take
    /// more of.
    pub fn charge(&mut self, bytes: usize) -> Result<(), Limit> {
        if bytes > self.limit - self.used {
            return Err(self.exceeded());
        }
        if self.used + bytes > self.probed {
            probe(4 * PROBE_STEP)?;
            self.probed = self.used + bytes + PROBE_STEP;
        }
        self.used += bytes;
        Ok(())
    }

    pub fn release(&mut self, bytes: usize) {
        self.used -= bytes;
    }

    /// Makes room in `items` for `more`, doubling it while the limit allows.
    #[inline]
    pub fn reserve<T>(&mut self, items: &mut Vec<T>, more: usize) -> Result<(), Limit> {
        if more <= items.capacity() - items.len() { Ok(()) } else { self.grow(items, more) }
    }

    #[cold]
    fn grow<T>(&mut self, items: &mut Vec<T>, more: usize) -> Result<(), Limit> {
        let capacity = items.capacity();
        let needed = items.len().saturating_add(more);
        let room = (self.limit - self.used) / size_of::<T>();
        if needed - capacity > room {
            return Err(self.exceeded());
        }
        // Taking at most half of what is left keeps room for the program's other data.
        let wanted = needed.max(capacity + capacity.min(room / 2));
        items.try_reserve_exact(wanted - items.len()).map_err(|_| Limit::SystemMemory)?;
        self.used += (wanted - capacity) * size_of::<T>();
        if self.wants_huge_pages && wanted * size_of::<T>() >= HUGE_BYTES {
            platform::advise_huge_pages(items.as_mut_ptr().cast(), wanted * size_of::<T>());
        }
        Ok(())
    }

    #[inline]
    pub fn append(&mut self, bytes: &mut Vec<u8>, more: &[u8]) -> Result<(), Limit> {
        self.reserve(bytes, more.len())?;
        bytes.extend_from_slice(more);
        Ok(())
    }

    /// Gives back the spare room of `items`, unless it is small enough to be worth keeping.
    #[inline]
    pub fn shrink<T>(&mut self, items: &mut Vec<T>) {
        let spare_bytes = (items.capacity() - items.len()) * size_of::<T>();
        if spare_bytes > SPARE_BYTES {
            items.shrink_to_fit();
            self.release(spare_bytes);
        }
    }

    #[inline]
    pub fn clear<T>(&mut self, items: &mut Vec<T>) {
        items.clear();
        self.shrink(items);
    }
}

/// A copy of a buffer's items. Its capacity is what the account holds, so that is kept too.
pub(crate) struct Kept<T> {
    pub items: Vec<T>,
    pub capacity: usize,
}

impl<T: Clone> Kept<T> {
    pub fn new(items: &[T], capacity: usize) -> Self {
        Kept { items: items.into(), capacity }
    }

    pub fn to_vec(&self) -> Vec<T> {
        let mut buffer = Vec::with_capacity(self.capacity);
        buffer.extend_from_slice(&self.items);
        buffer
    }
}

/// Copies `from` to the start of `to`.
#[inline(always)]
pub(crate) fn copy_bytes(from: &[u8], to: &mut [u8]) {
    let to = &mut to[..from.len()];
    if from.len() > SHORT_BYTES {
        return to.copy_from_slice(from);
    }
    // SAFETY: `to` is as long as `from`, and cannot overlap it.
    unsafe { copy_short(from, to.as_mut_ptr()) }
}

/// Copies by moves that may overlap, which is quicker than calling `memcpy`.
///
/// # Safety
///
/// `from` must have at most [`SHORT_BYTES`]. `to` must have room for it, and not overlap it.
#[inline(always)]
pub(crate) unsafe fn copy_short(from: &[u8], to: *mut u8) {
    let length = from.len();
    // SAFETY: each piece lies within the length.
    let copy = |start, count| unsafe {
        to.add(start).copy_from_nonoverlapping(from.as_ptr().add(start), count);
    };
    if length < 4 {
        if length > 0 {
            copy(0, 1);
            copy(length / 2, 1);
            copy(length - 1, 1);
        }
    } else if length < 8 {
        copy(0, 4);
        copy(length - 4, 4);
    } else {
        copy(0, 8);
        copy(length - 8, 8);
    }
}

/// Checks that the system would give `bytes`. Big-integer arithmetic aborts under a library user's
/// allocator when it gets none, so we ask first.
pub fn probe(bytes: usize) -> Result<(), Limit> {
    let mut trial = Vec::<u8>::new();
    trial.try_reserve_exact(bytes).map_err(|_| Limit::SystemMemory)?;
    core::hint::black_box(&mut trial);
    Ok(())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_buffer_grows_right_up_to_the_limit() {
        let mut memory = Memory::new(Size(1000));
        let mut bytes = Vec::new();
        while memory.append(&mut bytes, b"x").is_ok() {}
        assert_eq!(bytes.len(), 1000);
        memory.clear(&mut bytes);
        assert_eq!(memory.charge(1000), Ok(()));
        assert_eq!(memory.charge(1), Err(Limit::Memory(Size(1000))));
    }

    #[test]
    fn sizes_print_in_the_largest_whole_unit() {
        let shown = [1 << 30, 1536 << 20, 1000, 0].map(|bytes| Size(bytes).in_largest_unit());
        assert_eq!(shown, [(1, "GiB"), (1536, "MiB"), (1000, "bytes"), (0, "bytes")]);
    }
}
