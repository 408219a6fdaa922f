//! Drops additions of 0 to floats, where the sign of a zero cannot show.
//!
//! ```text
//! v2 = fadd 0.0, v1; WriteFloat(v2)    =>    WriteFloat(v1)
//! ```
//!
//! `0 + x` is x unless x is -0, so this refuses the sums among the [`signed_zeros`].

use crate::clif::{Expr, Inspect};
use crate::opt::analysis::signed_zeros::signed_zeros;
use crate::opt::edit::replace;
use crate::opt::{Changes, Definition, Environment, Graph};
use cranelift_codegen::ir::{Function, Opcode};

pub const PASS: Definition =
    Definition::new("signed-zeros", drop_zero_additions, Changes::Instructions);

fn drop_zero_additions(function: &mut Function, graph: &Graph, environment: &Environment) -> bool {
    let mut additions = Vec::new();
    for inst in function.insts(&graph.order) {
        let Some(sum) = function.result(inst) else { continue };
        let Expr::Binary(Opcode::Fadd, left, right) = function.expr(sum) else { continue };
        if function.float_constant(left) == Some(0.0) {
            additions.push((inst, sum, right));
        } else if function.float_constant(right) == Some(0.0) {
            additions.push((inst, sum, left));
        }
    }
    if !additions.is_empty() {
        let signed = signed_zeros(function, graph, environment);
        additions.retain(|&(_, sum, _)| !signed.contains(sum));
    }
    for &(inst, _, other) in &additions {
        replace(function, inst, other);
    }
    !additions.is_empty()
}
