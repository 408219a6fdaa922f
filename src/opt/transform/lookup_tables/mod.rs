//! Turns a chain of tests of one small integer, the *key*, into lookups in tables (LLVM's
//! switch-to-lookup-table). None of the languages has a switch, and such chains are mispredicted.
//!
//! ```text
//! if k == 'a': write '4'; goto join(n)            if k is not in 0..128: goto the chain
//! if k == 'e': write '3'; goto join(n)     =>     write bytes[k]
//! write k; goto join(n + 1)                       goto join(n + steps[k])
//! ```
//!
//! The chain is run now for each key (see [`outcomes`]). Keys whose outcomes differ only in a few
//! constants share an *arm*, which writes their bytes and passes their values to their block. If
//! there are several, tests choose among them. The chain stays for other keys, so this runs once.

mod outcomes;

use crate::clif::{Inspect, Intrinsic, integer, intern};
use crate::opt::edit::{arguments, before, block_after, resize, split_block};
use crate::opt::{Changes, Definition, Environment, Graph};
use alphac_runtime::abi::Function as Callee;
use cranelift_codegen::cursor::{Cursor, FuncCursor};
use cranelift_codegen::ir::condcodes::IntCC;
use cranelift_codegen::ir::types::{I8, I64};
use cranelift_codegen::ir::{Function, InstBuilder, MemFlagsData, Type};
use outcomes::{Chain, Outcome, Sum};

pub const PASS: Definition = Definition::new("lookup-tables", make_tables, Changes::Edges);

/// An arm looks up at most so many values, and n arms, with n - 1 tests, must save so many.
const MAX_LOOKUPS: usize = 4;
const MIN_SAVED: usize = 3;

fn make_tables(function: &mut Function, graph: &Graph, environment: &Environment) -> bool {
    let mut is_changed = false;
    for chain in outcomes::chains(function, graph, environment) {
        let mut arms = Vec::<Vec<&Outcome>>::new();
        for outcome in &chain.outcomes {
            match arms.iter_mut().find(|arm| fits(arm, outcome)) {
                Some(arm) => arm.push(outcome),
                None => arms.push(vec![outcome]),
            }
        }
        if chain.tests + 1 >= arms.len() + MIN_SAVED {
            arms.sort_by_key(Vec::len);
            tabulate(function, &chain, &arms);
            is_changed = true;
        }
    }
    is_changed
}

/// Whether `new` can join `arm`. In each place, two bases must be equal or one absent.
fn fits(arm: &[&Outcome], new: &Outcome) -> bool {
    let column = |index: usize| arm.iter().map(move |other| other.values[index]);
    let sums = || new.values.iter().enumerate();
    (arm[0].target, arm[0].values.len()) == (new.target, new.values.len())
        && sums().all(|(at, sum)| column(at).all(|it| it.0.or(sum.0) == sum.0.or(it.0)))
        && sums().filter(|&(at, &sum)| column(at).any(|it| it != sum)).count() <= MAX_LOOKUPS
}

fn tabulate(function: &mut Function, chain: &Chain, arms: &[Vec<&Outcome>]) {
    let branch = function.terminator(chain.head);
    let general = split_block(function, branch);
    let mut next = block_after(function, chain.head);
    let at = &mut before(function, branch).at_bottom(chain.head);
    let index = resize(chain.key, I64, at);
    let size = chain.outcomes.len();
    let is_beyond = at.ins().icmp_imm_u(IntCC::UnsignedGreaterThanOrEqual, index, size as i64);
    at.ins().brif(is_beyond, general, [], next, []);

    // The key's entry, in a table that has these `entries` for these keys and 0 for the others.
    let look_up = |entries: Vec<(usize, i64)>, ty: Type, at: &mut FuncCursor| {
        let bytes = ty.bytes() as usize;
        let mut table = vec![0; bytes * size];
        for (key, entry) in entries {
            table[bytes * key..][..bytes].copy_from_slice(&entry.to_le_bytes()[..bytes]);
        }
        let number = intern(at.func, &table);
        let start = Intrinsic::AddressOf.insert(&[at.ins().iconst(I64, number)], at);
        let offset = at.ins().imul_imm_u(index, bytes as i64);
        let address = at.func.dfg.first_result(start);
        let address = at.ins().iadd(address, offset);
        at.ins().load(ty, MemFlagsData::new().with_notrap(), address, 0)
    };

    for (position, arm) in arms.iter().enumerate() {
        // The last arm is for the keys that are left.
        at.goto_bottom(next);
        if position + 1 < arms.len() {
            let is_own = match arm[..] {
                [only] => at.ins().icmp_imm_u(IntCC::Equal, index, only.key as i64),
                _ => look_up(arm.iter().map(|it| (it.key, 1)).collect(), I8, at),
            };
            let own = block_after(at.func, next);
            next = block_after(at.func, own);
            at.ins().brif(is_own, own, [], next, []);
            at.goto_bottom(own);
        }

        let types: Vec<_> = at.func.dfg.block_param_types(arm[0].target).collect();
        let mut values = Vec::new();
        for (column, &first) in arm[0].values.iter().enumerate() {
            let sums = || arm.iter().map(|it| (it.key, it.values[column]));
            if let (Some(base), 0) = first
                && sums().all(|(_, sum)| sum == first)
            {
                values.push(base);
                continue;
            }
            let mut part = |of: fn(Sum) -> i64, ty| match sums().all(|it| of(it.1) == of(first)) {
                true => integer(at.ins(), ty, of(first)),
                false => look_up(sums().map(|(key, sum)| (key, of(sum))).collect(), ty, at),
            };
            let offset = part(|(_, offset)| offset, types.get(column).copied().unwrap_or(I64));
            let has_base = part(|(base, _)| base.is_some().into(), I8);
            values.push(sums().find_map(|(_, (base, _))| base).map_or(offset, |base| {
                let sum = at.ins().iadd(base, offset);
                at.ins().select(has_base, sum, offset)
            }));
        }
        for byte in values.split_off(types.len()) {
            Intrinsic::Runtime(Callee::WriteByte).insert(&[byte], at);
        }
        at.ins().jump(arm[0].target, &arguments(values));
    }
}
