//! Each instruction that a pass makes is listed under the line that it comes from.

use crate::common::Sandbox;

/// Asserts that in the optimised IR of `lines`, each instruction that has one of the `texts` stands
/// under that line, and that `pass` is what made some of them.
fn keeps_lines(pass: &str, name: &str, flags: &[&str], lines: &str, texts: &[(&str, u32)]) {
    let sandbox = Sandbox::new();
    sandbox.write(name, lines.replace(';', "\n"));
    let ir = format!("-Zir={pass}");
    let done = sandbox.alphac([&["build", name, "--emit=clif", "-o", "-", &ir], flags].concat());
    let mut current = 0;
    let mut found = vec![0; texts.len()];
    for listed in done.succeeds().lines().map(str::trim) {
        match listed.strip_prefix("; ").and_then(|rest| rest.split(':').next()?.parse().ok()) {
            Some(line) => current = line,
            None if listed.starts_with("block") || listed == "}" => current = 0,
            None => {
                for (&(text, line), count) in texts.iter().zip(&mut found) {
                    if listed.contains(text) && current != 0 {
                        assert_eq!(current, line, "{pass}: {listed}\n{}", done.text());
                        *count += 1;
                    }
                }
            }
        }
    }
    assert!(!found.contains(&0), "{pass} made {found:?} of {texts:?}\n{}", done.text());
}

const SUMS: &str =
    "let i 0;let s 0;:top;add s i;mul s 77;mod s 1000;add i 1;gotoifislss i 100000 top;print s";

#[test]
fn floats_that_become_integers_keep_their_lines() {
    keeps_lines("whole-numbers", "a.ac", &[], SUMS, &[("SaturatingMultiply", 5), ("srem", 6)]);
    keeps_lines("schedule", "a.ac", &[], SUMS, &[("= 77", 5)]);
    keeps_lines("reduce-strength", "a.ac", &[], SUMS, &[("ushr", 6)]);
}

#[test]
fn the_guards_of_small_integers_keep_their_lines() {
    let code = "IsRAR I O;L;M;A;R;S;C Lp";
    keeps_lines("small-integers", "a.alpton", &[], code, &[("SaturatingMultiply", 3)]);
}

#[test]
fn a_closed_form_is_listed_under_what_it_sums() {
    let code = "9 1 -3;9 2 -5;9 2 -5;9 2 -5;9 1 -4;1 0 1;2 0 -2";
    keeps_lines("closed-forms", "a.iebel", &[], code, &[("iconst.i8 3", 4)]);
}

#[test]
#[cfg(target_arch = "x86_64")]
fn a_kernel_of_the_x87_is_listed_under_its_first_line() {
    let code = "let x .5;:top;mul x 1.5;print x;gotoifislss x 100 top";
    keeps_lines("x87", "a.ac", &["--compat"], code, &[("kernel", 3)]);
}
