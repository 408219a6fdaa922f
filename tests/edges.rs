//! Programs at the edges of what the passes may do, with their right results under every engine.

use crate::common::{Sandbox, assembled, feed};

/// Asserts that `code` prints `expected`, both as `auto` tiers it and compiled at its first loop.
fn prints(language: &str, code: &str, flags: &[&str], input: &str, expected: &str) {
    for tiering in [&[][..], &["-Zhead-start=0", "-Zwarm-up=0"]] {
        Sandbox::under_each_engine(language, code, &[flags, tiering].concat(), |run| {
            assert_eq!(feed(run, input).succeeds(), expected, "{code}");
        });
    }
}

#[test]
fn a_wide_number_that_is_squared_can_be_used_again() {
    prints(
        "alphacode",
        "let a 3 add a 1 let b a pow b 2 print b print a",
        &["--compat"],
        "",
        "164",
    );
    let in_loop = "let i .5 :l let a i add a 1 let b a pow b 2 print b print ' ' print a print ' '
        more i gotoifislss i 2 l";
    prints("alphacode", in_loop, &["--compat"], "", "2.25 1.5 6.25 2.5 ");
}

#[test]
fn whole_numbers_keep_the_sign_of_a_zero() {
    let constant =
        "let i 0 :l more i let t i mod t -0 print t let x i div x -0 print x gotoifislss i 3 l";
    prints("alphacode", constant, &[], "", &"nan-inf".repeat(3));
    for (makes_zero, expected) in [
        ("mod z 2", "-1 -inf -1 "),
        ("add z 2 mod z 7 mul z -1", "1 -inf -1 "),
        ("div z 5 round z", "-1 -inf -inf "),
    ] {
        let code = format!(
            "let i -3 :l let z i {makes_zero} let x 1 div x z print x print ' '
            more i gotoifislss i 0 l"
        );
        prints("alphacode", &code, &[], "", expected);
    }
    let printed = "let i -2 :l let z i mod z 2 print z print ' ' more i gotoifislss i 1 l";
    prints("alphacode", printed, &["--compat"], "", "-0 -1 0 ");
}

#[test]
fn a_negative_power_shows_the_sign_of_a_zero() {
    let code = "let i -3 :l let z i mod z 2 pow z -1 print z print ' ' more i gotoifislss i 1 l";
    prints("alphacode", code, &[], "", "-1 -inf -1 inf ");
}

#[test]
fn a_zero_from_the_input_keeps_its_sign() {
    let code = "get x num x let i 0 :l let r x mod r 4 let y 1 div y r print y print ' '
        more x more i gotoifislss i 3 l";
    prints("alphacode", code, &[], "-0\n", "-inf 1 0.5 ");
}

#[test]
fn a_remainder_is_exact_on_both_sides_of_two_to_the_63() {
    let code = "get x num x let i 0 :l let r x mod r 7 print r mul x 2 more i gotoifislss i 4 l";
    prints("alphacode", code, &[], "4611686018427387904\n", "4124");
}

#[test]
fn a_wide_number_keeps_its_old_value_through_more_arithmetic_than_one_kernel_holds() {
    let code = format!(
        "let x 1.5 let s .5 let i 0 :l let old x add x .25 {} add s old
        more i gotoifislss i 3 l print s",
        "add s .5 ".repeat(70)
    );
    prints("alphacode", &code, &["--compat"], "", "110.75");
}

#[test]
fn whole_numbers_round_once_they_pass_two_to_the_53() {
    let code = "let x 9007199254740988 let i 0
        :l more x let r x mod r 10 print r more i gotoifislss i 6 l";
    prints("alphacode", code, &[], "", "901222");
}

#[test]
fn a_number_that_is_not_whole_after_all_keeps_its_fraction() {
    let code = "get x num x let i 0 :l let r x mod r 4 print r print ' ' div x 2 more i
        gotoifislss i 4 l";
    prints("alphacode", code, &[], "10\n", "2 1 2.5 1.25 ");
    prints("alphacode", code, &[], "-4.5\n", "-0.5 -2.25 -1.125 -0.5625 ");
}

#[test]
fn fuel_runs_out_before_a_vast_counter_meets_the_size_limit() {
    Sandbox::under_each_engine("alphaton", "MCL:IsImSRAAsLMAO\nLCL:CS", &["--fuel", "3"], |run| {
        feed(run, "16777215 2 1").ends_with(3, &["fuel"]);
    });
}

#[test]
fn the_difference_of_two_large_integers_can_be_small() {
    let large = "100000000000000000000";
    let echo = format!(
        "again:\nINPUT\nPUSH {large}\nADD\nPUSH {large}\nSUB\nOUTPUT\nJUMPZ end\nJUMP again\nend:"
    );
    prints("alphalang", &assembled(&echo), &["--fuel", "20"], "ok", "ok\0");
}

#[test]
fn a_quotient_that_is_whole_already_can_be_rounded_or_truncated() {
    for again in ["round c", "let t c mod t 1 sub c t"] {
        let code = format!(
            "get c num c let i 0 :l let t c mod t 10 sub c t div c 10 {again} print c
            more i gotoifislss i 3 l"
        );
        prints("alphacode", &code, &[], "4321\n", "432434");
    }
}

#[test]
fn a_queue_outgrows_its_variables() {
    for depth in [255, 256, 257, 300] {
        let pushes: String = (0..depth).map(|n| format!("PUSH {};", 97 + n % 26)).collect();
        let code =
            assembled(&format!("{pushes}{}", "OUTPUT;POP;".repeat(depth).trim_end_matches(';')));
        let letters: String = ('a'..='z').cycle().take(depth).collect();
        prints("alphalang", &code, &[], "", &letters);
    }
}

#[test]
fn whole_powers_are_exact_up_to_the_last_that_a_float_holds() {
    let code = "get b num b let n 0 :l let p b pow p n let q p mod q 7 print q print ' '
        more n gotoifislss n 42 l";
    for base in [0i64, 1, -1, 2, -3, 10, 1 << 31] {
        // Past 2^53 the power is rounded, which an exact integer's conversion does too.
        let exact = |n| base.checked_pow(n).map(|power| power as f64 % 7.0 + 0.0);
        let expected: Vec<_> = (0..42).map_while(exact).map(|it| it.to_string()).collect();
        Sandbox::under_each_engine("alphacode", code, &[], |run| {
            let done = feed(run, format!("{base}\n"));
            assert!(
                done.succeeds().split(' ').take(expected.len()).eq(&expected),
                "{base}: {done:?}"
            );
        });
    }
}

#[test]
fn only_a_loop_at_the_very_start_is_a_comment() {
    prints("alphaton", "O Runs Right C AAA ORALSC Rp", &[], "", "3");
    prints("alphaton", "A O RC AA Lp Rp", &[], "", "12");
}

#[test]
fn a_negative_number_that_is_read_is_divided_as_any_other() {
    let code = "get n num n let i 0 :l mul n 7 mod n 10 print n print ' ' more i gotoifislss i 3 l";
    prints("alphacode", code, &[], "-3\n", "-1 -7 -9 ");
    prints("alphacode", code, &[], "3\n", "1 7 9 ");
}

#[test]
fn digits_that_are_counted_with_carries_are_those_of_the_number() {
    let digit =
        |k: u8| format!("9 {k} inc\n{k} '8' counted\nlower{k}: 9 {k} dec\n{k} '0' lower{k}\n",);
    let reset = |k: u8| format!("{k} 0 write\n9 {k} inc\nback{k}: 9 {k} dec\n{k} '0' back{k}\n");
    let code = format!(
        "2 '0' next\n3 '0' next\n4 '0' next\n'8' '8' next\n'0' '0' next
        more: 9 1 read\n1 0 count\n9 0 end\ncount: {}{}9 4 inc\ncounted: 9 1 dec\n1 0 count
        {}{}{}'8' 0 more",
        digit(2),
        digit(3),
        reset(4),
        reset(3),
        reset(2)
    );
    let input: String = (1..128u8).map(char::from).collect();
    let expected: String = (1..128).map(|byte| format!("{byte:03o}")).collect();
    prints("riebel", &code, &[], &input, &expected);
}
