//! The C functions that a compiler calls by itself. See
//! [`BUILTIN_PREFIX`](crate::abi::BUILTIN_PREFIX).
//!
//! A short run is done by two moves that may overlap, so no loop goes a byte at a time. Eleven
//! bytes are a word from offset 0 and a word from offset 3.

use core::ffi::c_int;

/// What a loop moves at a time.
type Chunk = [u128; 2];
const CHUNK: usize = size_of::<Chunk>();

/// Keeps the compiler from seeing what a loop does, and making it a call of the function itself.
#[inline(always)]
fn hide_loop() {
    // SAFETY: it is no instruction.
    unsafe { core::arch::asm!("", options(nostack, preserves_flags)) };
}

/// A chunk is moved in halves, since on RISC-V the whole would be a call of `memcpy`.
#[inline(always)]
unsafe fn read_chunk(at: *const u8) -> Chunk {
    // SAFETY: the caller gives a chunk.
    unsafe { [at.cast::<u128>().read_unaligned(), at.cast::<u128>().add(1).read_unaligned()] }
}

#[inline(always)]
unsafe fn write_chunk(at: *mut u8, [low, high]: Chunk) {
    // SAFETY: the caller gives a chunk.
    unsafe {
        at.cast::<u128>().write_unaligned(low);
        at.cast::<u128>().add(1).write_unaligned(high);
    }
}

/// Copies the first and the last `T`, and so all of up to two.
#[inline(always)]
unsafe fn move_ends<T>(to: *mut u8, from: *const u8, length: usize) {
    let last = length - size_of::<T>();
    // SAFETY: the caller gives at least one `T`. Both are read before either is written.
    unsafe {
        let ends = [0, last].map(|at| from.add(at).cast::<T>().read_unaligned());
        for (at, end) in [0, last].into_iter().zip(ends) {
            to.add(at).cast::<T>().write_unaligned(end);
        }
    }
}

#[unsafe(export_name = "alphac_builtin_memmove")]
#[inline(never)]
unsafe extern "C" fn memmove(to: *mut u8, from: *const u8, length: usize) -> *mut u8 {
    // SAFETY: every access lies within `length`, which the caller vouches for.
    unsafe {
        let read = |at| read_chunk(from.add(at));
        let write = |at, chunk| write_chunk(to.add(at), chunk);
        match length {
            0 => {}
            1 => to.write(from.read()),
            2..4 => move_ends::<u16>(to, from, length),
            4..8 => move_ends::<u32>(to, from, length),
            8..16 => move_ends::<u64>(to, from, length),
            16..CHUNK => move_ends::<u128>(to, from, length),
            // The middle goes in aligned chunks, in the direction that reads each byte before it is
            // overwritten. The ends are read first and written last.
            _ => {
                let last = length - CHUNK;
                let ends = [read(0), read(last)];
                let first = to.addr().wrapping_neg() % CHUNK;
                let count = (length - first) / CHUNK;
                let is_forwards = to.addr().wrapping_sub(from.addr()) >= length;
                let (mut at, step) = match is_forwards {
                    true => (first, CHUNK),
                    false => ((first + count * CHUNK).wrapping_sub(CHUNK), CHUNK.wrapping_neg()),
                };
                for _ in 0..count {
                    // RISC-V goes a byte at a time unless it knows that a word is aligned.
                    if cfg!(target_arch = "riscv64") && (from.addr() + at).is_multiple_of(8) {
                        let words = [0, 1, 2, 3].map(|word| from.add(at).cast::<u64>().add(word));
                        for (index, word) in words.map(|word| word.read()).into_iter().enumerate() {
                            to.add(at).cast::<u64>().add(index).write(word);
                        }
                    } else {
                        write(at, read(at));
                    }
                    at = at.wrapping_add(step);
                    hide_loop();
                }
                write(0, ends[0]);
                write(last, ends[1]);
            }
        }
    }
    to
}

#[unsafe(export_name = "alphac_builtin_memcpy")]
unsafe extern "C" fn memcpy(to: *mut u8, from: *const u8, length: usize) -> *mut u8 {
    // SAFETY: it asks less.
    unsafe { memmove(to, from, length) }
}

#[unsafe(export_name = "alphac_builtin_memset")]
unsafe extern "C" fn memset(to: *mut u8, byte: c_int, length: usize) -> *mut u8 {
    let chunk = [u128::from(byte as u8) * (u128::MAX / 0xff); 2];
    // SAFETY: every access lies within `length`, which the caller vouches for.
    unsafe {
        let Some(last) = length.checked_sub(CHUNK) else {
            return memmove(to, chunk.as_ptr().cast(), length);
        };
        let mut at = 0;
        while at < last {
            write_chunk(to.add(at), chunk);
            at += CHUNK;
            hide_loop();
        }
        write_chunk(to.add(last), chunk);
    }
    to
}

#[unsafe(export_name = "alphac_builtin_memcmp")]
#[inline(never)]
unsafe extern "C" fn memcmp(left: *const u8, right: *const u8, length: usize) -> c_int {
    // Each side becomes a number that orders as its bytes do. A byte that is in it twice was equal
    // the first time, or has decided already.
    // SAFETY: every access lies within `length`, which the caller vouches for.
    let [left, right] = unsafe {
        let word = |side: *const u8, at| u64::from_be_bytes(side.add(at).cast::<[u8; 8]>().read());
        let half = |side: *const u8, at| u32::from_be_bytes(side.add(at).cast::<[u8; 4]>().read());
        match length {
            0 => return 0,
            1..4 => [left, right].map(|side| {
                let [a, b, c] = [0, length / 2, length - 1].map(|at| side.add(at).read());
                u32::from_be_bytes([0, a, b, c]).into()
            }),
            4..8 => [left, right]
                .map(|side| u64::from(half(side, 0)) << 32 | u64::from(half(side, length - 4))),
            _ => {
                let block = |side: *const u8, at| read_chunk(side.add(at));
                let mut at = 0;
                while at + CHUNK < length && {
                    let ([a, b], [c, d]) = (block(left, at), block(right, at));
                    (a ^ c) | (b ^ d) == 0
                } {
                    at += CHUNK;
                }
                while at + 8 < length && word(left, at) == word(right, at) {
                    at += 8;
                }
                [left, right].map(|side| word(side, at.min(length - 8)))
            }
        }
    };
    left.cmp(&right) as c_int
}

#[unsafe(export_name = "alphac_builtin_bcmp")]
unsafe extern "C" fn bcmp(left: *const u8, right: *const u8, length: usize) -> c_int {
    // SAFETY: it asks the same.
    unsafe { memcmp(left, right, length) }
}

#[unsafe(export_name = "alphac_builtin_strlen")]
unsafe extern "C" fn strlen(text: *const u8) -> usize {
    let mut length = 0;
    // SAFETY: the caller gives a C string.
    while unsafe { text.add(length).read() } != 0 {
        length += 1;
        hide_loop();
    }
    length
}

#[cfg(test)]
mod tests {
    use super::*;

    const LONGEST: usize = 5 * CHUNK;

    fn numbered() -> [u8; 255] {
        core::array::from_fn(|index| index as u8)
    }

    #[test]
    fn moves_and_fills_agree_with_the_c_library_at_every_length_and_overlap() {
        for length in 0..LONGEST {
            for (to, from) in (0..80).flat_map(|to| [(to, 40), (40, to)]) {
                let [mut ours, mut theirs] = [numbered(); 2];
                let start = ours.as_mut_ptr();
                theirs.copy_within(from..from + length, to);
                // SAFETY: both ranges are within the array.
                unsafe { memmove(start.add(to), start.add(from), length) };
                assert_eq!(ours, theirs, "{length} from {from} to {to}");
                theirs[to..to + length].fill(7);
                // SAFETY: as above.
                unsafe { memset(ours.as_mut_ptr().add(to), 0x107, length) };
                assert_eq!(ours, theirs, "{length} at {to}");
            }
        }
    }

    #[test]
    fn the_first_byte_that_differs_decides_an_order() {
        for length in 0..LONGEST {
            for at in 0..=length {
                let [left, mut right] = [numbered(); 2];
                right[at] = 0xff;
                right[at + 1..].fill(0);
                // SAFETY: both arrays are longer.
                let order = |a: &[u8], b: &[u8]| unsafe { memcmp(a.as_ptr(), b.as_ptr(), length) };
                let expected = c_int::from(at < length);
                assert_eq!([order(&left, &right), order(&right, &left)], [-expected, expected]);
            }
        }
    }
}
