//! Big integers, reclaimed by mark and sweep. They hold no references, so marking is one pass over
//! the roots.

use super::{Int, MAX_BITS};
use crate::memory::Memory;
use crate::{Context, Limit, Stop};
use alloc::borrow::Cow;
use alloc::vec::Vec;
use dashu_int::IBig;
use dashu_int::ops::BitTest;

/// How much garbage may gather in a small heap: little enough to stay in cache.
const SMALL_HEAP_BYTES: usize = 256 << 10;

#[derive(Clone)]
enum Entry {
    Free { next: Option<usize> },
    Used { value: IBig, marked: bool },
}

#[derive(Default)]
pub(crate) struct Heap {
    entries: Vec<Entry>,
    first_free: Option<usize>,
    bytes: usize,
    /// The size at which to collect next.
    threshold: usize,
}

/// What a value takes: its words, their spare capacity and the allocator's header.
fn footprint(value: &IBig) -> usize {
    size_of_val(value.as_sign_words().1) * 9 / 8 + 32
}

/// The bits in the magnitude of `value`.
pub(super) fn magnitude_bits(value: &IBig) -> usize {
    let words = value.as_sign_words().1;
    words.last().map_or(0, |top| size_of_val(&words[1..]) * 8 + top.bit_len())
}

impl Heap {
    pub fn value(&self, value: Int) -> Cow<'_, IBig> {
        match value.heap_index().map(|index| &self.entries[index]) {
            None => Cow::Owned(value.0.into()),
            Some(Entry::Used { value, .. }) => Cow::Borrowed(value),
            Some(Entry::Free { .. }) => unreachable!("a live integer was not among the roots"),
        }
    }

    pub fn bits(&self, value: Int) -> usize {
        magnitude_bits(&self.value(value))
    }

    /// A copy with as much room for entries.
    pub fn duplicate(&self) -> Heap {
        let mut entries = Vec::with_capacity(self.entries.capacity());
        entries.extend_from_slice(&self.entries);
        Heap { entries, ..*self }
    }

    /// Pays for one more entry of `bytes`.
    fn make_room(&mut self, bytes: usize, memory: &mut Memory) -> Result<(), Limit> {
        if self.first_free.is_none() {
            memory.reserve(&mut self.entries, 1)?;
        }
        memory.charge(bytes)?;
        self.bytes += bytes;
        Ok(())
    }

    fn insert(&mut self, value: IBig) -> Int {
        let entry = Entry::Used { value, marked: false };
        let Some(index) = self.first_free else {
            self.entries.push(entry);
            return Int::handle(self.entries.len() - 1);
        };
        if let Entry::Free { next } = core::mem::replace(&mut self.entries[index], entry) {
            self.first_free = next;
        }
        Int::handle(index)
    }

    /// Marking is conservative: a root may be stale, or no integer at all. That only keeps an entry
    /// for longer.
    fn mark(&mut self, roots: &[Int]) {
        for index in roots.iter().filter_map(|root| root.heap_index()) {
            if let Some(Entry::Used { marked, .. }) = self.entries.get_mut(index) {
                *marked = true;
            }
        }
    }

    fn sweep(&mut self, memory: &mut Memory) {
        for (index, entry) in self.entries.iter_mut().enumerate() {
            match entry {
                Entry::Used { marked: marked @ true, .. } => *marked = false,
                Entry::Used { value, .. } => {
                    self.bytes -= footprint(value);
                    memory.release(footprint(value));
                    *entry = Entry::Free { next: self.first_free.replace(index) };
                }
                Entry::Free { .. } => {}
            }
        }
    }
}

impl Context<'_> {
    /// Turns `value` into an integer. This may collect: any integer that no root holds is then
    /// lost.
    pub(crate) fn intern(&mut self, value: IBig) -> Result<Int, Stop> {
        if let Some(small) = i64::try_from(&value).ok().and_then(Int::small) {
            return Ok(small);
        }
        if magnitude_bits(&value) > MAX_BITS {
            return Err(Limit::IntegerSize.into());
        }
        let bytes = footprint(&value);
        if self.heap.bytes >= self.heap.threshold
            || self.heap.make_room(bytes, &mut self.memory).is_err()
        {
            self.collect();
            self.heap.make_room(bytes, &mut self.memory)?;
        }
        Ok(self.heap.insert(value))
    }

    fn collect(&mut self) {
        let mut heap = core::mem::take(&mut self.heap);
        let mut root_bytes = 0;
        self.with_roots(|roots| {
            for roots in roots {
                heap.mark(roots);
                root_bytes += size_of_val(roots);
            }
        });
        heap.sweep(&mut self.memory);

        // Allocating in proportion to a collection's work before the next keeps the cost per
        // allocation constant.
        let work = heap.bytes + root_bytes + heap.entries.len();
        let pause = work.max(SMALL_HEAP_BYTES).min(self.memory.limit() / 16);
        // Debug builds collect at every chance while that is cheap, so that tests notice a missing
        // root.
        heap.threshold = if cfg!(debug_assertions) && work < 4096 { 0 } else { heap.bytes + pause };
        self.heap = heap;
    }

    /// Shows `look` every place that can hold a live integer.
    fn with_roots<T>(&self, look: impl FnOnce([&[Int]; 4]) -> T) -> T {
        look([
            &[self.popped, self.pushed, self.saved],
            self.cells.as_slice(),
            self.frame(),
            self.mailbox.spilled(),
        ])
    }

    /// Adds a `step` of 1 or -1 to the big `value` where it lies, and says whether it could. Only
    /// one root may hold it, and it must keep its size, so that no limit can be met.
    pub(crate) fn nudge_in_place(&mut self, value: Int, step: i32) -> bool {
        let Some(index) = value.heap_index() else { return false };
        let bits = self.heap.bits(value);
        // Looking at every root must cost less than the copy would.
        let is_alone = self.with_roots(|roots| {
            roots.iter().map(|roots| roots.len()).sum::<usize>() < bits / 64
                && roots.iter().copied().flatten().filter(|&&root| root == value).count() == 1
        });
        let Entry::Used { value: big, .. } = &mut self.heap.entries[index] else { return false };
        if !is_alone {
            return false;
        }
        *big += step;
        if magnitude_bits(big) != bits {
            *big -= step;
            return false;
        }
        true
    }

    /// Takes the big `value` out of the heap if no root holds it, and if there are few enough roots
    /// to look.
    pub(super) fn take_if_dead(&mut self, value: Int) -> Option<IBig> {
        const MAX_ROOTS: usize = 128;
        let index = value.heap_index()?;
        let may_hold = |roots: &[Int]| roots.len() > MAX_ROOTS || roots.contains(&value);
        if self.with_roots(|roots| roots.into_iter().any(may_hold)) {
            return None;
        }
        let free = Entry::Free { next: self.heap.first_free.replace(index) };
        let Entry::Used { value, .. } = core::mem::replace(&mut self.heap.entries[index], free)
        else {
            unreachable!("an operand is live")
        };
        self.heap.bytes -= footprint(&value);
        self.memory.release(footprint(&value));
        Some(value)
    }
}

#[cfg(test)]
mod tests {
    use crate::exact::{Int, Operator};
    use crate::test_host::with_context;
    use dashu_int::IBig;

    #[test]
    fn garbage_is_reclaimed_and_cells_are_kept() {
        let written = with_context(b"", |context| {
            let kept = context.intern(IBig::ONE << 64).unwrap();
            context.push(kept).unwrap();
            // 100 MB in all, under a limit of 8 MiB.
            for _ in 0..1000 {
                let large = context.intern(IBig::ONE << 400_000).unwrap();
                context.calculate(Operator::Add, large, Int::from(1)).unwrap();
            }
            context.write_cells().unwrap();
        });
        assert_eq!(written, "[18446744073709551616]");
    }
}
