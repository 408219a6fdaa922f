//! What Cranelift's instructions mean, written apart from the optimiser's own folding. An integer
//! has its sign extended, and a float is its bits.

use crate::clif::Inspect;
use alphac_runtime::abi::Function as Callee;
use cranelift_codegen::ir::condcodes::{FloatCC, IntCC};
use cranelift_codegen::ir::{Function, InstructionData, Opcode, Value};

pub fn signed(bits: u32, value: i128) -> i64 {
    (value << (128 - bits) >> (128 - bits)) as i64
}

pub fn unsigned(bits: u32, value: i64) -> i128 {
    i128::from(value) & ((1 << bits) - 1)
}

/// The result of an `opcode` on integers of `bits`, unless it traps.
pub fn binary(opcode: Opcode, bits: u32, left: i64, right: i64) -> Option<i64> {
    let [a, b] = [left, right].map(i128::from);
    let [ua, ub] = [left, right].map(|operand| unsigned(bits, operand));
    let count = right as u32 & (bits - 1);
    let exact = match opcode {
        Opcode::Iadd => a + b,
        Opcode::Isub => a - b,
        Opcode::Imul => a * b,
        Opcode::Smulhi => (a * b) >> bits,
        Opcode::Umulhi => ua.wrapping_mul(ub) >> bits,
        Opcode::Sdiv => a.checked_div(b).filter(|&quotient| quotient < 1 << (bits - 1))?,
        Opcode::Srem => a.checked_rem(b)?,
        Opcode::Udiv => ua.checked_div(ub)?,
        Opcode::Urem => ua.checked_rem(ub)?,
        Opcode::Band => a & b,
        Opcode::Bor => a | b,
        Opcode::Bxor => a ^ b,
        Opcode::Smin => a.min(b),
        Opcode::Smax => a.max(b),
        Opcode::Umin => ua.min(ub),
        Opcode::Ishl => a << count,
        Opcode::Sshr => a >> count,
        Opcode::Ushr => ua >> count,
        _ => unimplemented!("{opcode}"),
    };
    Some(signed(bits, exact))
}

pub fn holds(condition: IntCC, bits: u32, left: i64, right: i64) -> bool {
    let [ua, ub] = [left, right].map(|operand| unsigned(bits, operand));
    match condition {
        IntCC::Equal => left == right,
        IntCC::NotEqual => left != right,
        IntCC::SignedLessThan => left < right,
        IntCC::SignedLessThanOrEqual => left <= right,
        IntCC::SignedGreaterThan => left > right,
        IntCC::SignedGreaterThanOrEqual => left >= right,
        IntCC::UnsignedLessThan => ua < ub,
        IntCC::UnsignedLessThanOrEqual => ua <= ub,
        IntCC::UnsignedGreaterThan => ua > ub,
        IntCC::UnsignedGreaterThanOrEqual => ua >= ub,
    }
}

/// What `function` returns, unless it traps. A load gives its address, and `WriteFloat` ends the
/// run with the float as it prints: -0 as 0.
pub fn evaluate(function: &Function, arguments: &[i64]) -> Option<i64> {
    let dfg = &function.dfg;
    let mut values = vec![0; dfg.num_values()];
    let entry = function.layout.entry_block().unwrap();
    for (parameter, &argument) in dfg.block_params(entry).iter().zip(arguments) {
        values[parameter.as_u32() as usize] = argument;
    }

    let mut inst = function.layout.first_inst(entry).unwrap();
    loop {
        let get = |value: Value| values[function.real(value).as_u32() as usize];
        let operands = dfg.inst_args(inst);
        let word = |index: usize| get(operands[index]);
        let float = |index| f64::from_bits(word(index) as u64);
        let bits = || function.type_of(operands[0]).bits();
        let data = &dfg.insts[inst];
        let result = match data.opcode() {
            Opcode::Return => return Some(word(0)),
            Opcode::Jump | Opcode::Brif => {
                let edge = function.edges(inst)[usize::from(!operands.is_empty() && word(0) == 0)];
                let passed: Vec<_> = function.passed(edge).map(get).collect();
                let target = function.target(edge);
                for (parameter, value) in dfg.block_params(target).iter().zip(passed) {
                    values[parameter.as_u32() as usize] = value;
                }
                inst = function.layout.first_inst(target).unwrap();
                continue;
            }
            Opcode::Iconst | Opcode::F64const => match *data {
                InstructionData::UnaryImm { imm, .. } => imm.bits(),
                InstructionData::UnaryIeee64 { imm, .. } => imm.bits() as i64,
                _ => unreachable!("it is a constant"),
            },
            Opcode::Sextend | Opcode::Ireduce | Opcode::Bitcast | Opcode::Load => word(0),
            Opcode::Uextend => unsigned(bits(), word(0)) as i64,
            Opcode::Ineg => word(0).wrapping_neg(),
            Opcode::Select => word(if word(0) != 0 { 1 } else { 2 }),
            Opcode::Icmp => holds(data.cond_code().unwrap(), bits(), word(0), word(1)).into(),
            Opcode::Fcmp => match data.fp_cond_code().unwrap() {
                FloatCC::NotEqual => (float(0) != float(1)).into(),
                FloatCC::Unordered => (float(0).is_nan() || float(1).is_nan()).into(),
                other => unimplemented!("{other}"),
            },
            Opcode::Fadd => (float(0) + float(1)).to_bits() as i64,
            Opcode::Fdiv => (float(0) / float(1)).to_bits() as i64,
            Opcode::FcvtFromSint => (word(0) as f64).to_bits() as i64,
            Opcode::FcvtToSintSat => float(0) as i64,
            Opcode::Call => match function.runtime_call(inst).unwrap() {
                Callee::Round => float(0).round().to_bits() as i64,
                Callee::WriteFloat => return Some((float(0) + 0.0).to_bits() as i64),
                other => unimplemented!("{other:?}"),
            },
            opcode => binary(opcode, bits(), word(0), word(1))?,
        };
        let name = dfg.first_result(inst);
        values[name.as_u32() as usize] = signed(function.type_of(name).bits(), result.into());
        inst = function.layout.next_inst(inst).unwrap();
    }
}
