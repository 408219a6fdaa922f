//! Calls on aarch64, which reach only 128 MiB.
//!
//! Where there is more code than that, each piece calls a *veneer* just after itself, which jumps
//! to the real target through the register that the calling convention leaves to linkers:
//!
//! ```text
//! bl target    →    bl veneer  ...  veneer: adrp x16, target; add x16, x16, :lo12:target; br x16
//! ```

use super::relocation::{Field, Formula, Relocation};
use super::{Class, Location, Piece, PieceId};
use rustc_hash::FxHashMap;

const REACH: u64 = 128 << 20;
const VENEER: &[u8] = b"\x10\x00\x00\x90\x10\x02\x00\x91\x00\x02\x1f\xd6";

/// Adds any veneers to `pieces`, and returns all of them in an order that keeps each within reach.
pub(super) fn add(pieces: &mut Vec<Piece>) -> Vec<PieceId> {
    let code = pieces.iter().filter(|piece| piece.class == Class::Code);
    let is_far = code.map(|piece| piece.size + piece.alignment).sum::<u64>() >= REACH;
    let mut order = Vec::new();
    for caller in 0..pieces.len() {
        order.push(PieceId(caller));
        let mut relocations = std::mem::take(&mut pieces[caller].relocations);
        let mut veneers = FxHashMap::default();
        for call in relocations.iter_mut().filter(|it| is_far && it.field == Field::ArmBranch) {
            let piece = *veneers.entry((call.target, call.addend)).or_insert_with(|| {
                let relocations = vec![
                    Relocation {
                        offset: 0,
                        formula: Formula::PageRelative,
                        field: Field::ArmPage,
                        ..*call
                    },
                    Relocation {
                        offset: 4,
                        formula: Formula::Absolute,
                        field: Field::ArmLow(0),
                        ..*call
                    },
                ];
                let (class, size) = (Class::Code, VENEER.len() as u64);
                pieces.push(Piece { class, bytes: VENEER, size, alignment: 4, relocations });
                order.push(PieceId(pieces.len() - 1));
                PieceId(pieces.len() - 1)
            });
            (call.target, call.addend) = (Location { piece, offset: 0 }, 0);
        }
        pieces[caller].relocations = relocations;
    }
    order
}
