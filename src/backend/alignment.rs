//! Laying a function's innermost loops on few cache lines.
//!
//! A small loop can take three times as long when it straddles two lines. Cranelift aligns only
//! whole functions, so the choice that remains is how much padding goes in front of one.

use crate::clif::Inspect;
use crate::opt::{Graph, loop_weight};
use cranelift_codegen::CompiledCode;
use cranelift_codegen::entity::SecondaryMap;
use cranelift_codegen::ir::{Function, SourceLoc};
use cranelift_codegen::isa::TargetIsa;
use std::collections::BTreeMap;
use target_lexicon::Architecture;

/// The size of a cache line. Every function starts at one.
pub(super) const LINE_BYTES: u32 = 64;

const X86_NOP: u8 = 0x90;
/// Only constants of this size are read by instructions that fault on an address that is not
/// aligned.
const X86_VECTOR_BYTES: u32 = 16;

/// While a function is compiled its source locations are indices into this list. Each entry has the
/// location that it stands for, and the innermost loop that is there, if any, with its depth.
#[derive(Default)]
pub(super) struct InnermostLoops(Vec<(SourceLoc, Option<(u32, u32)>)>);

/// Where a loop's fast path lies in its function.
#[derive(Clone, Copy)]
struct Extent {
    depth: u32,
    start: u32,
    end: u32,
}

impl InnermostLoops {
    /// Labels the loops of an optimised function, using source locations. Only x86-64 is known to
    /// gain.
    pub fn label(function: &mut Function, graph: &Graph, isa: &dyn TargetIsa) -> InnermostLoops {
        let mut found = InnermostLoops::default();
        if isa.triple().architecture != Architecture::X86_64 {
            return found;
        }
        let mut labels = SecondaryMap::new();
        for (label, around) in (0..).zip(&graph.loops).filter(|(_, around)| around.height == 0) {
            for &block in graph.blocks(around).iter().filter(|&&it| !function.is_cold(it)) {
                labels[block] = Some((label, graph.depth(block)));
            }
        }
        for inst in Vec::from_iter(function.insts(&graph.order)) {
            let entry = (function.srcloc(inst), labels[function.block_of(inst)]);
            if found.0.last() != Some(&entry) {
                found.0.push(entry);
            }
            function.set_srcloc(inst, SourceLoc::new(found.0.len() as u32 - 1));
        }
        found
    }

    /// The source location that `location` has stood for since the labelling.
    pub fn original(&self, location: SourceLoc) -> SourceLoc {
        self.0.get(location.bits() as usize).map_or(location, |&(original, _)| original)
    }

    /// The instructions to put before `code`, which the labelled function was compiled to.
    pub fn padding(&self, code: &CompiledCode) -> Vec<u8> {
        // A block can begin with the register allocator's moves, which have no label.
        let block_start =
            |offset| code.bb_starts.iter().copied().take_while(|&start| start <= offset).last();
        let mut extents = BTreeMap::new();
        for piece in code.buffer.get_srclocs_sorted() {
            if let Some(&(_, Some((label, depth)))) = self.0.get(piece.loc.bits() as usize) {
                let first =
                    || Extent { depth, start: block_start(piece.start).unwrap_or(0), end: 0 };
                extents.entry(label).or_insert_with(first).end = piece.end;
            }
        }
        let step = if code.buffer.alignment < X86_VECTOR_BYTES { 1 } else { code.buffer.alignment };
        vec![X86_NOP; best_shift(&extents.into_values().collect::<Vec<_>>(), step) as usize]
    }
}

/// The multiple of `step` with which the loops touch fewest lines, and then start earliest in one.
/// Deeper counts for more.
fn best_shift(loops: &[Extent], step: u32) -> u32 {
    let cost = |shift: &u32| {
        loops.iter().fold((0, 0), |(lines, lateness), extent| {
            let weight = loop_weight(extent.depth);
            let first = (extent.start + shift) % LINE_BYTES;
            let touched = (first + extent.end - extent.start).div_ceil(LINE_BYTES);
            (lines + weight * u64::from(touched), lateness + weight * u64::from(first))
        })
    };
    (0..LINE_BYTES).step_by(step as usize).min_by_key(cost).unwrap_or(0)
}

#[cfg(test)]
mod tests {
    use super::*;

    fn shift(loops: &[(u32, u32, u32)], step: u32) -> u32 {
        best_shift(
            &loops
                .iter()
                .map(|&(depth, start, end)| Extent { depth, start, end })
                .collect::<Vec<_>>(),
            step,
        )
    }

    #[test]
    fn a_compiled_loop_is_moved_to_the_start_of_a_line() {
        use crate::backend::isas::{Destination, Isas};
        use crate::backend::machine_code::MachineCode;
        use crate::backend::{Cpu, Target};
        use crate::clif::{Tier, begin_function};
        use cranelift_codegen::ir::{AbiParam, Function, InstBuilder, types::I64};

        let mut function = Function::new();
        let mut scratch = Default::default();
        function.signature.params.push(AbiParam::new(I64));
        let (mut builder, [count]) = begin_function(&mut function, &mut scratch);
        let head = builder.create_block();
        let after = builder.create_block();
        let left = builder.append_block_param(head, I64);
        builder.ins().jump(head, &[count.into()]);
        builder.switch_to_block(head);
        let left = builder.ins().iadd_imm_s(left, -1);
        builder.ins().brif(left, head, &[left.into()], after, []);
        builder.switch_to_block(after);
        builder.ins().return_(&[]);

        let target = Target::new(Some("x86_64-unknown-linux-gnu"), Cpu::Baseline).unwrap();
        let isas = Isas::new(&target, Destination::Object, Default::default()).unwrap();
        let code = MachineCode::compile(function, Tier::Optimised, &isas, &|_| None);
        // `push rbp; mov rbp, rsp` is all that comes before the loop.
        assert_eq!(
            code.unwrap().bytes[..64],
            [&[X86_NOP; 60][..], &[0x55, 0x48, 0x89, 0xe5]].concat()
        );
    }

    #[test]
    fn a_loop_starts_a_line_as_nearly_as_the_constants_allow() {
        assert_eq!(shift(&[(1, 235, 296)], 1), 21);
        assert_eq!(shift(&[(1, 235, 296)], 16), 32);
        assert_eq!(shift(&[], 1), 0);
    }

    #[test]
    fn the_deeper_loop_wins_unless_both_can_fit() {
        assert_eq!(shift(&[(1, 10, 70), (2, 100, 160)], 1), 28);
        assert_eq!(shift(&[(1, 10, 70), (2, 100, 110)], 1), 54);
    }
}
