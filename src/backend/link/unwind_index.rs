//! `.eh_frame_hdr`: the functions of `.eh_frame` in order of address, which perf needs for stacks.

use super::layout::Layout;
use super::{Class, Piece};

/// The version, and the encodings of the address of `.eh_frame`, of the count and of the table.
const HEADER: [u8; 4] = [1, 0x1b, 0x03, 0x3b];

fn word(bytes: &[u8], at: usize) -> Option<u32> {
    bytes.get(at..)?.first_chunk().copied().map(u32::from_le_bytes)
}

/// The offset of each function's record in `frames`. A record starts with its length, and then a
/// word that is 0 only in those that functions share.
fn descriptions(frames: &[u8]) -> impl Iterator<Item = usize> {
    let next = |&at: &usize| Some(at + 4 + word(frames, at).filter(|&it| it != 0)? as usize);
    std::iter::successors(Some(0), next)
        .filter(|&at| word(frames, at + 4).is_some_and(|it| it != 0))
}

/// Adds room for the index to `pieces`, if they have any unwind information.
pub(super) fn reserve(pieces: &mut Vec<Piece>) {
    let frames = pieces.iter().filter(|piece| piece.class == Class::Unwind);
    let count = frames.flat_map(|piece| descriptions(piece.bytes)).count() as u64;
    if count > 0 {
        let (class, size) = (Class::UnwindIndex, 12 + 8 * count);
        pieces.push(Piece { class, bytes: &[], size, alignment: 4, relocations: Vec::new() });
    }
}

/// Writes it into `file`, which has been relocated.
pub(super) fn write(layout: &Layout, file: &mut [u8]) {
    let (Some(index), Some(frames)) =
        (layout.section(Class::UnwindIndex), layout.section(Class::Unwind))
    else {
        return;
    };
    // Addresses count from the index, but a function's start is stored as from its own place.
    let start = frames.address.wrapping_sub(index.address) as i32;
    let frames = &file[frames.file_offset as usize..][..frames.size as usize];
    let entry = |at: usize| {
        let record = start + at as i32;
        Some([(record + 8).wrapping_add_unsigned(word(frames, at + 8)?), record])
    };
    let mut table: Vec<_> = descriptions(frames).filter_map(entry).collect();
    table.sort();
    let words = [start - 4, table.len() as i32].into_iter().chain(table.into_flattened());
    let room = &mut file[index.file_offset as usize..][..index.size as usize];
    for (to, byte) in
        room.iter_mut().zip(HEADER.into_iter().chain(words.flat_map(i32::to_le_bytes)))
    {
        *to = byte;
    }
}
