//! Formats constant output now, and joins the pieces that nothing can come between.
//!
//! ```text
//! WriteByte(72); WriteDecimal(-1)    =>    WriteConstant("H-1")
//! ```
//!
//! The text is made by the runtime's own code. Writes are joined only across pure instructions and
//! accesses, none of which can stop the run, wait or write. A write that would fault is left alone.

use crate::clif::{Expr, Inspect, Intrinsic, intern};
use crate::opt::edit::{before, instructions};
use crate::opt::{Changes, Definition, Environment, Graph};
use alphac_runtime::abi::Function as Callee;
use alphac_runtime::float::Number;
use alphac_runtime::tape::glyph;
use cranelift_codegen::ir::{Function, Inst, InstBuilder, Value, types::I64};

pub const PASS: Definition = Definition::new("merge-output", merge_output, Changes::Instructions);

fn merge_output(function: &mut Function, graph: &Graph, _: &Environment) -> bool {
    let mut is_changed = false;
    let mut writes = Vec::new();
    let mut text = Vec::new();
    for &block in &graph.order {
        for inst in instructions(function, block) {
            if let Some(bytes) = known_output(function, inst, &|word| function.constant(word)) {
                writes.push(inst);
                text.extend(bytes);
                continue;
            }
            if writes.is_empty() || function.is_pure(inst) || function.access(inst).is_some() {
                continue;
            }
            // The run ends here, at the block's terminator if not before.
            if writes.len() > 1 || function.intrinsic(writes[0]) != Some(Intrinsic::WriteConstant) {
                if !text.is_empty() {
                    let number = intern(function, &text);
                    let mut at = before(function, writes[0]);
                    let number = at.ins().iconst(I64, number);
                    Intrinsic::WriteConstant.insert(&[number], &mut at);
                }
                for &write in &writes {
                    function.layout.remove_inst(write);
                }
                is_changed = true;
            }
            writes.clear();
            text.clear();
        }
    }
    is_changed
}

/// What `inst` writes, if its operand is a `constant` and it does nothing else.
pub fn known_output(
    function: &Function,
    inst: Inst,
    constant: &dyn Fn(Value) -> Option<i64>,
) -> Option<Vec<u8>> {
    let word = |index| constant(function.argument(inst, index));
    let text = match function.intrinsic(inst)? {
        Intrinsic::WriteConstant => return Some(function.bytes(function.argument(inst, 0)).into()),
        Intrinsic::Runtime(Callee::WriteByte) => return Some(vec![word(0)? as u8]),
        Intrinsic::Runtime(Callee::WriteCharacter) => {
            char::from_u32(word(0)?.try_into().ok()?)?.into()
        }
        Intrinsic::Runtime(Callee::WriteGlyph) => glyph(word(0)?).into_iter().collect(),
        Intrinsic::Runtime(Callee::WriteDecimal | Callee::WriteExact) => word(0)?.to_string(),
        Intrinsic::Runtime(Callee::WriteFloat) => {
            function.float_constant(function.argument(inst, 0))?.formatted().to_string()
        }
        Intrinsic::Runtime(Callee::WideWrite) => match function.expr(function.argument(inst, 0)) {
            Expr::Wide(wide) => wide.formatted().to_string(),
            _ => return None,
        },
        _ => return None,
    };
    Some(text.into())
}
