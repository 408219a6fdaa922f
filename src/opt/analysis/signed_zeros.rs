//! Finds the floats in which -0 can be told from 0, by a backward analysis of demand.
//!
//! The two compare as equal and print alike, and arithmetic on them differs only in the sign of a
//! zero. The difference shows in the sign of an infinity: `1 / -0` is `-inf`. So it is demanded of
//! a divisor, of the base of a power, of whatever is not known to hide it, and of all that those
//! are made from.

use super::incoming_edges::IncomingEdges;
use crate::clif::{Inspect, Location, WIDE};
use crate::opt::{Environment, Graph};
use alphac_runtime::abi::Function as Callee;
use cranelift_codegen::entity::EntitySet;
use cranelift_codegen::ir::{Function, Inst, Opcode, Value};

pub fn signed_zeros(
    function: &Function,
    graph: &Graph,
    environment: &Environment,
) -> EntitySet<Value> {
    // An 80-bit zero prints with its sign.
    let shows = |location: Location| {
        location.ty == WIDE || (environment.shows_sign_of_zero)(location.offset as usize)
    };
    let mut demanded = Vec::new();
    let mut stores = Vec::new();
    for inst in function.insts(&graph.order) {
        match function.access(inst) {
            Some(store) if store.is_store && !shows(store.location) => {
                stores.push(store);
            }
            _ => demanded.extend(shown_operands(function, inst)),
        }
    }

    let incoming = IncomingEdges::new(function, &graph.order);
    let mut signed = EntitySet::new();
    while let Some(value) = demanded.pop() {
        if !function.is_float(value) || !signed.insert(value) {
            continue;
        }
        let Some(inst) = function.definition(value) else {
            demanded.extend(incoming.arguments(function, value));
            continue;
        };
        match function.access(inst) {
            Some(load) => {
                let feeding = stores.extract_if(.., |store| store.location == load.location);
                demanded.extend(feeding.map(|store| store.value));
            }
            None => demanded.extend(function.dfg.inst_args(inst)),
        }
    }
    signed
}

/// The operands of `inst` whose sign of zero can change more than the sign of a zero result.
fn shown_operands(function: &Function, inst: Inst) -> &[Value] {
    use Callee::*;
    use Opcode::*;
    let operands = function.dfg.inst_args(inst);
    match (function.opcode(inst), function.runtime_call(inst)) {
        (Fdiv, _) | (_, Some(WideDivide)) => &operands[1..],
        (_, Some(Power | WidePower)) => &operands[..1],
        (Fadd | Fsub | Fmul | Sqrt | Fcmp | Select, _) => &[],
        (_, Some(Remainder | Sine | Cosine | Tangent | Round | Digit)) => &[],
        (_, Some(WriteFloat | SetFloat | AppendFloat | ExitStatus)) => &[],
        (_, Some(WideAdd | WideSubtract | WideMultiply | WideRemainder | WideComparable)) => &[],
        _ => operands,
    }
}
