//! `round(a / b + c)` as an integer, against real floats.

use super::evaluator::evaluate;
use crate::opt::Pass;
use crate::testing::filetests::{parse, run};
use cranelift_codegen::ir::immediates::Ieee64;

/// Every small dividend, and at each size those beside which the result steps up.
fn dividends(divisor: f64, offset: f64) -> Vec<f64> {
    let mut all: Vec<_> = (-40..=40).map(f64::from).chain([-0.0, 0.5, f64::NAN]).collect();
    let large = (0..54).map(|power| (2f64.powi(power) * 0.99 / divisor).floor());
    for quotient in large.chain([-2.0, -1.0, 0.0]) {
        let step = ((quotient + 0.5 - offset) * divisor).round();
        all.extend([step - 1.0, step, step + 1.0]);
    }
    all
}

fn check(divisor: f64, offset: f64, shows_sign: bool) {
    let [b, c] = [divisor, offset].map(Ieee64::with_float);
    let end = if shows_sign { "v9 = bitcast.i64 v8" } else { "call WriteFloat(v8)\n v9 -> v2" };
    let mut function = parse(&format!(
        "block0(v0: i64, v1: i64, v2: i64):
            v3 = f64const {b}
            v4 = f64const {c}
            jump block1
        block1:
            v5 = load.f64 variables v2
            v6 = fdiv v5, v3
            v7 = fadd v6, v4
            v8 = call Round(v7)
            {end}
            brif v0, block1, block2
        block2:
            return v9"
    ));
    assert!(run(Pass::WholeNumbers, &mut function), "{function}");
    for dividend in dividends(divisor, offset) {
        let rounded = (dividend / divisor + offset).round();
        let expected = if shows_sign { rounded } else { rounded + 0.0 };
        let found = evaluate(&function, &[0, 0, dividend.to_bits() as i64]).unwrap();
        let found = f64::from_bits(found as u64);
        assert_eq!(
            format!("{found:?}"),
            format!("{expected:?}"),
            "round({dividend} / {divisor} + {offset})"
        );
    }
}

#[test]
fn a_rounded_quotient_is_what_floats_make_it() {
    for shows_sign in [false, true] {
        for divisor in [1.0, 2.0, 3.0, 7.0, 10.0, 16.0, 1000.0, 1_000_000_007.0] {
            let others = [-0.9, -0.4999, -0.45, -0.4, -0.25, -1e-20, 0.1, 0.3, 0.499, 1e15];
            for offset in [-1.0, -0.5, 0.0, 0.5, 1.0].into_iter().chain(others) {
                check(divisor, offset, shows_sign);
            }
        }
    }
}
