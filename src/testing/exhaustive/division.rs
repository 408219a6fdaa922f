//! Division by constants.

use super::evaluator::{binary, evaluate, signed, unsigned};
use super::has_opcode;
use crate::opt::Pass;
use crate::testing::filetests::{parse, run};
use cranelift_codegen::ir::Opcode::{Sdiv, Srem, Udiv, Urem};

fn check(bits: u32, divisor: i64, dividends: &[i64]) {
    let [narrow, widen] = match bits {
        64 => ["-> v2".into(), "-> v5".into()],
        _ => [format!("= ireduce.i{bits} v2"), "= sextend.i64 v5".to_string()],
    };
    for opcode in [Sdiv, Srem, Udiv, Urem] {
        let mut function = parse(&format!(
            "block0(v0: i64, v1: i64, v2: i64):
                v3 {narrow}
                v4 = iconst.i{bits} {divisor}
                v5 = {opcode}.i{bits} v3, v4
                v6 {widen}
                return v6"
        ));
        run(Pass::ReduceStrength, &mut function);
        assert_eq!(has_opcode(&function, opcode), divisor < 2, "{function}");
        for &dividend in dividends {
            assert_eq!(
                evaluate(&function, &[0, 0, dividend]),
                binary(opcode, bits, dividend, divisor),
                "{opcode}.i{bits} {dividend}, {divisor}"
            );
        }
    }
}

#[test]
fn every_byte_is_divided_by_every_byte() {
    let bytes: Vec<_> = (-128..128).collect();
    for &divisor in &bytes {
        check(8, divisor, &bytes);
    }
}

/// A reciprocal's error grows with the dividend, and shows first just beside a multiple.
#[test]
fn words_are_divided_beside_the_multiples_nearest_their_ends() {
    for bits in [32, 64] {
        let max = i64::MAX >> (64 - bits);
        let mut divisors: Vec<_> = (2..=100).chain([641, 1000, 1_000_000_007, max]).collect();
        for power in 7..bits - 1 {
            divisors.extend([(1 << power) - 1, 1 << power, (1 << power) + 1]);
        }
        for divisor in divisors {
            let step = i128::from(divisor);
            let mut dividends = Vec::new();
            for end in [0, step, -step, max.into(), (!max).into(), unsigned(bits, -1)] {
                for near in [end, end - end % step] {
                    dividends.extend((-1..=1).map(|by| signed(bits, near + by)));
                }
            }
            check(bits, divisor, &dividends);
        }
    }
}
