//! The debugger's `set`, `restart` and `reverse-continue`, and where its breakpoints can be.

use super::debug::{debug, says};
use crate::common::Sandbox;

const COUNT: &str = "let i 0\n:l more i\nprint i\ngotoiflss i 3 l";

#[test]
fn every_part_of_every_state_can_be_set_and_unset() {
    let big = "-123456789012345678901234567890";
    let parts = [
        ("alphabeta", "aaa", "r2", "-7", "0"),
        ("alphabeta", "aaa", "memory[9]", "65", "0"),
        ("alphabeta", "aaa", "mode", "position", "pointer"),
        ("alphalang", "aaa", "queue", &format!("[1, {big}, {big}1]"), "[]"),
        ("alphalang", "aaa", "popped", big, "0"),
        ("alphaton", "eee", "tape[15]", big, "0"),
        ("alphaton", "eee", "tape", "[4, 5]", "[0, 0, 0,"),
        ("alphaton", "eee", "cell", "3", "1"),
        ("alphaton", "eee", "saved", "3", "0"),
        ("alphaton", "RRR", "text", "\"a b\"", "\"\""),
        ("alphacode", "debug debug let v 1", "v", "\"a b\"", "not set"),
        ("alphacode", "debug debug let v 1", "v", "2.5", "not set"),
        ("iebel", "0 0 1 0 0 2 0 0 3", "r[255]", "200", "0"),
    ];
    for (language, code, name, new, old) in parts {
        let commands = format!("s;set {name} {new};s;back;set {name} [x];p {name};back;p {name}");
        let [new, old] = [new, old].map(|value| format!("\n{name} = {value}"));
        let done = debug(&Sandbox::new(), language, code, &[], &commands);
        says(&done, &[&new, "[2]", "[1]", "error", &new, "[0]", &old]);
    }
}

#[test]
fn after_a_set_the_run_writes_what_it_now_should() {
    let done = debug(&Sandbox::new(), "alphacode", COUNT, &[], "c;back 5;set i 7;c;back 6;c");
    assert_eq!(done.text(), "123723");
    let done = debug(&Sandbox::new(), "alphabeta", "cuM", &[], "c;set r2 x;set r2 = 5;c");
    says(&done, &["division by zero", "is no integer", "r2 = 5", "ended with status 0"]);
    assert_eq!(done.text(), "2");
}

#[test]
fn a_restart_keeps_breakpoints_and_input_and_writes_again() {
    let code = "get s\nprint s\nprint '!'";
    let done = debug(&Sandbox::new(), "alphacode", code, &[], "b 3;c;hi;set s 1;restart;p s;c;p s");
    says(&done, &["[2] 3:1", "[0] 1:1", "s = not set", "breakpoint 1\n[2]", "s = \"hi\""]);
    assert_eq!(done.text(), "hihi");
}

#[test]
fn reverse_continue_stops_at_the_last_breakpoint_or_change() {
    let code = "let i 0 let rare 0\n:l more i\nskipifisnt i 5000 more rare\ngotoiflss i 30000 l";
    let commands = "c;b 2 if i == 20000;watch rare;reverse-continue;p i;rc;p i;p rare;d;rc";
    let done = debug(&Sandbox::new(), "alphacode", code, &[], commands);
    says(&done, &["breakpoint 1\n", "i = 20000", "rare = 1 (was 0)", "3:19", "i = 5000"]);
    says(&done, &["i = 5000", "rare = 0", "the start of the run\n[0] 1:1"]);
}

#[test]
fn a_breakpoint_on_the_first_instruction_stops_there_once_a_run() {
    let done = debug(&Sandbox::new(), "alphacode", COUNT, &[], "b 1;c;c;restart;c");
    says(&done, &["breakpoint 1\n[0]", "ended", "breakpoint 1\n[0]"]);
}

#[test]
fn a_breakpoint_can_be_at_the_number_that_a_jump_needs() {
    let cases = [
        ("alphabeta", "a\n  C", "2", "2:3"),
        ("alphalang", "dCUj", "2", "1:4"),
        ("iebel", "10: 1 1 0\n20: 2 2 0", "11", "2:1"),
        ("riebel", "1 1 next\n\n2 2 next", "1", "3:1"),
    ];
    for (language, code, number, place) in cases {
        let done = debug(&Sandbox::new(), language, code, &[], &format!("b *{number};b *99;c"));
        says(&done, &["error: no instruction", &format!("breakpoint 1\n[1] {place}")]);
    }
}

#[test]
fn at_a_fault_an_alphalang_letter_still_has_the_meaning_that_faulted() {
    says(&debug(&Sandbox::new(), "alphalang", "dpBv", &[], "c"), &["error", "[2] 1:4", "output"]);
}
