//! A built program's memory: `talc` for small blocks, and the system's pages for large ones.

use crate::platform::{map_pages, remap_pages, unmap_pages};
use crate::signals;
use core::alloc::{GlobalAlloc, Layout};
use core::cell::UnsafeCell;
use core::ptr::{self, NonNull};
use talc::base::Talc;
use talc::base::binning::{Binning, DefaultBinning};
use talc::source::Source;

/// A block of this size has pages of its own, so that it grows without a copy and goes back to the
/// system. Exact integers stay below it: each result would otherwise fault its pages in anew.
const LARGE_BYTES: usize = 4 << 20;
/// The least that the heap of small blocks grows by.
const ARENA_BYTES: usize = 1 << 20;
/// The runtime has no type that needs more.
const ALIGNMENT: usize = 16;

#[derive(Debug)]
struct Arenas;

// SAFETY: `acquire` allocates nothing.
unsafe impl Source for Arenas {
    fn acquire<B: Binning>(talc: &mut Talc<Self, B>, layout: Layout) -> Result<(), ()> {
        // A block that is growing gets room to double twice where it is.
        let bytes = ARENA_BYTES + 4 * layout.size();
        let start = map_pages(bytes).ok_or(())?;
        // SAFETY: the pages are new, and are never given back.
        unsafe { talc.claim(start.as_ptr(), bytes) }.map(drop).ok_or(())
    }
}

/// The allocator of a built program, which ends the run when it has nothing to give.
pub struct Allocator(UnsafeCell<Talc<Arenas, DefaultBinning>>);

// SAFETY: whoever made it has promised that only one thread uses it.
unsafe impl Sync for Allocator {}

impl Allocator {
    /// # Safety
    ///
    /// Only one thread may use it, and no signal's handler.
    pub const unsafe fn new() -> Self {
        Allocator(UnsafeCell::new(Talc::new(Arenas)))
    }
}

/// The layout that the heap is told of. With a constant alignment it needs less code.
fn small(size: usize) -> Layout {
    // SAFETY: the alignment is a power of two, and the size is far from overflowing.
    unsafe { Layout::from_size_align_unchecked(size, ALIGNMENT) }
}

// SAFETY: a block's size says whose it is, and each goes back whence it came. The heap is borrowed
// for one call at a time, by the promise of `new`.
unsafe impl GlobalAlloc for Allocator {
    #[inline(never)]
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        let block = match layout.size() {
            _ if layout.align() > ALIGNMENT => None,
            size @ LARGE_BYTES.. => map_pages(size),
            // SAFETY: the caller promises that the size is not 0.
            size => unsafe { (*self.0.get()).allocate(small(size)) },
        };
        block.map_or_else(|| signals::starve(), NonNull::as_ptr)
    }

    #[inline(never)]
    unsafe fn dealloc(&self, block: *mut u8, layout: Layout) {
        // SAFETY: the caller promises that `alloc` or `realloc` gave the block this size.
        unsafe {
            match layout.size() {
                size @ LARGE_BYTES.. => unmap_pages(block, size),
                size => (*self.0.get()).deallocate(block, small(size)),
            }
        }
    }

    #[inline(never)]
    unsafe fn realloc(&self, block: *mut u8, layout: Layout, new: usize) -> *mut u8 {
        let old = layout.size();
        // SAFETY: as in `dealloc`, and a new block does not overlap the old.
        unsafe {
            let uncopied = match (old, new) {
                (LARGE_BYTES.., LARGE_BYTES..) => remap_pages(block, old, new).map(NonNull::as_ptr),
                (..LARGE_BYTES, ..LARGE_BYTES) if new > old => {
                    (*self.0.get()).try_grow_in_place(block, small(old), new).then_some(block)
                }
                _ => None,
            };
            uncopied.unwrap_or_else(|| {
                let moved = self.alloc(Layout::from_size_align_unchecked(new, layout.align()));
                ptr::copy_nonoverlapping(block, moved, old.min(new));
                self.dealloc(block, layout);
                moved
            })
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use alloc::vec::Vec;
    use rand_xoshiro::Xoshiro256PlusPlus;
    use rand_xoshiro::rand_core::{Rng, SeedableRng};

    #[test]
    fn blocks_keep_their_bytes_as_they_grow_and_shrink_across_both_kinds() {
        let mut random = Xoshiro256PlusPlus::seed_from_u64(1);
        let layout = |size| Layout::from_size_align(size, 8).unwrap();
        // SAFETY: only this thread has the allocator, and each block is used within its size.
        unsafe {
            let allocator = Allocator::new();
            let mut blocks: Vec<_> = (0..8).map(|_| (allocator.alloc(layout(1)), 1)).collect();
            for (mark, &(block, _)) in (0..).zip(&blocks) {
                block.write(mark);
            }
            for _ in 0..600 {
                let mark = random.next_u32() as u8 % 8;
                let (block, old) = blocks[usize::from(mark)];
                let new = 1 + (random.next_u32() >> (8 + random.next_u32() % 20)) as usize;
                let block = allocator.realloc(block, layout(old), new);
                let kept = core::slice::from_raw_parts(block, old.min(new));
                assert!(block.addr() % ALIGNMENT == 0 && kept.iter().all(|&byte| byte == mark));
                block.write_bytes(mark, new);
                blocks[usize::from(mark)] = (block, new);
            }
            for (block, size) in blocks {
                allocator.dealloc(block, layout(size));
            }
        }
    }
}
