//! The assembly forms, under each command.

use super::debug::{debug, says};
use crate::common::{Done, Sandbox, feed};

/// Runs `command` on `code`, in which `;` ends a line.
fn on(command: &str, form: &str, code: &str) -> Done {
    let code = code.replace(';', "\n");
    Sandbox::new().alphac(command.split(' ').chain(["--lang", form, "-e", &code]))
}

#[test]
fn a_fault_is_at_the_line_that_was_written_under_every_engine() {
    let faults = [
        ("rab", "print \"é\"\n\n  r3 = r1 / r2 # oops", "program:3:3"),
        ("ral", "PRINT \"é\"\nPUSH -1\nlast: OUTPUT", "program:3:7"),
    ];
    for (form, code, place) in faults {
        Sandbox::under_each_engine(form, code, &[], |run| {
            assert_eq!(feed(run, "").ends_with(1, &[place]).text(), "é");
        });
    }
}

#[test]
fn each_line_that_explain_prints_is_a_statement_for_its_letter() {
    for letter in "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMSTUVWXY0123456789+/".chars() {
        let explained = on("explain --extras", "alphabeta", &letter.to_string());
        let words: Vec<_> = explained.succeeds().split_whitespace().skip(3).collect();
        assert_eq!(
            on("asm --extras", "rab", &words.join(" ")).succeeds().trim(),
            letter.to_string()
        );
    }
}

#[test]
fn each_mistake_is_refused_with_its_place_and_a_way_out() {
    let mistakes = [
        ("rab", "r1 = r1 + r2", "1:1", "`r3 = r1 + r2`"),
        ("rab", "r1 = 1;write r1 as a byte", "2:1", "`write r3 as a byte`"),
        ("rab", "r3 = r1 % r2", "1:1", "`r3 = r1 mod r2`"),
        ("rab", "r1 *= r2", "1:1", "`r3 = r1 * r2`"),
        ("rab", "r2 = r2 + 1", "1:1", "`r2 += VALUE`"),
        ("rab", "pointer = r1", "1:1", "in a loop"),
        ("rab", "print “hi”", "1:7", "curly"),
        ("ral", "PUSH \"a\"", "1:6", "single quotes"),
        ("riebel", "1,':',halt", "1:7", "write, end"),
        ("rab", "r3 = 5", "1:1", "`r3 = r1`"),
        ("rab", "gotto a;a:", "1:1", "did you mean `goto`?"),
        ("rab", "again: goto agian", "1:13", "did you mean `again`?"),
        ("rab", "const STAR = 1;r1 = SATR", "2:6", "did you mean `STAR`?"),
        ("rab", "if r1 < r2 goto a;a:", "1:1", "r1 <= r2"),
        ("rab", "r1 = 2147483648", "1:6", "from -2147483648 to 2147483647"),
        ("rab", "r2 = 1;r1 = 2147483647", "2:1", "16 MiB"),
        ("rab", "letters aZS", "1:9", "add a `Z`"),
        ("rab", "letters a4", "1:10", "--extras"),
        ("rab", "end", "1:1", "--extras"),
        ("rab", "position = 3", "1:1", "goto LABEL"),
        ("rab", r#"print "a\e""#, "1:9", r"\n"),
        ("rab", "print \"open", "1:7", "not closed"),
        ("rab", "const r1 = 1", "1:7", "keyword"),
        ("rab", "a:;const a = 1", "2:7", "already defined"),
        ("riebel", "1 256 next", "1:3", "from 0 to 255"),
        ("riebel", "1 2 wirte", "1:5", "did you mean `write`?"),
        ("riebel", "1 2", "1:1", "three values"),
        ("riebel", "1 2 3 4", "1:7", "one statement"),
        ("riebel", "a: a 2 3", "1:4", "that is a label"),
        ("riebel", "5: 1 2 3", "1:1", "addresses"),
        ("riebel", "End: 1 2 3", "1:1", "keyword"),
        ("ral", "INPUT;JUMPZ a;PUSH 1;a: PRINT \"x\"", "4:4", "on the path from line 2"),
        ("ral", "const A = B;const B = 1", "1:11", "`B`"),
    ];
    for (form, code, place, advice) in mistakes {
        on("run", form, code).ends_with(2, &[&format!("<code>:{place}\n"), "^", advice]);
    }
}

#[test]
fn the_result_grows_in_proportion_to_the_statements() {
    let size = |count: usize| {
        let each = (0..count).map(|k| format!("l{k}: r1 += 1\nif r1 == r2 goto l{}\n", k / 4 * 4));
        let sandbox = Sandbox::new();
        sandbox.write("a.rab", each.collect::<String>()).alphac(["asm", "a.rab"]).succeeds().len()
    };
    assert!(size(20_000) <= 11 * size(2000));
}

#[test]
fn a_form_is_known_by_its_extension_or_its_name() {
    let sandbox = Sandbox::new();
    sandbox.write("a.RAB", "print \"hi\"").write("b.txt", "1 'x' write");
    assert_eq!(sandbox.alphac(["a.RAB", "--lang", "alphabeta"]).succeeds(), "hi");
    assert_eq!(sandbox.alphac(["asm", "b.txt", "--lang", "riebel"]).succeeds(), "0:1 120 -2\n");
    sandbox.alphac(["asm", "b.txt"]).ends_with(2, &["mnemonic"]);
    sandbox.alphac(["asm", "b.txt", "--lang", "alphaton"]).ends_with(2, &["no assembly form"]);
    // Someone else's interpreter is given the letters.
    let against = format!("'{}' run --compat --lang alphabeta -", crate::common::ALPHAC);
    sandbox.write("theirs", format!("exec {against} <\"$1\""));
    sandbox.alphac(["compare", ".", "--against", "sh theirs"]).succeeds();
}

const LOOP: &str = "r2 = 2\nagain: r1 += 1 # up\n\nif r1 != r2 goto again\nprint \"ok\"";

#[test]
fn traces_profiles_and_listings_go_by_statement() {
    let rows = |text: &str| {
        Vec::from_iter(text.lines().map(|row| Vec::from_iter(row.split_whitespace()).join(" ")))
    };
    let trace = rows(&on("run --trace", "rab", LOOP).stderr);
    assert!(trace.len() == 6 && trace[3] == "2:8 r1 += 1 r1 += 1 r1 = 2", "{trace:?}");
    let profile = rows(&on("run --profile", "rab", LOOP).stderr);
    assert!(profile[1].starts_with("2 > *") && profile[4] == "6 steps", "{profile:?}");
    assert!(profile[2].ends_with("4:1 if r1 != r2 goto again if r1 != r2 goto again (2:8)"));
    assert!(on("build --emit clif", "rab", LOOP).succeeds().contains("; 5:1 print \"ok\""));
}

#[test]
fn the_debugger_steps_by_statement_and_stops_at_labels() {
    let done = debug(&Sandbox::new(), "rab", LOOP, &[], "s;s;b again;c;p r1;l;d;until;b 3");
    let list = ">    2  again: r1 += 1 # up\n               ^^^^^^^\n";
    says(&done, &["[1] 2:8", "[2] 4:1", "[3] 2:8", "r1 = 1", list, "[5] 5:1", "at 4:1"]);
}

#[test]
fn set_leaves_alone_what_the_assembler_counts_on() {
    let commands = "s;set queue [1, 2];set queue [9];c;p queue";
    let done = debug(&Sandbox::new(), "ral", "PUSH 7\nPRINT \"ab\"", &[], commands);
    says(&done, &["depth, which is 1", "ended", "queue = [9]"]);
    assert_eq!(done.text(), "ab");
    let done = debug(&Sandbox::new(), "rab", "r1 = 1", &[], "set mode position;p mode");
    says(&done, &["owns the mode", "mode = pointer"]);
}

#[test]
fn check_does_not_fall_through_a_goto_that_no_run_reaches() {
    let code = "if r1 <= r2 goto d;a: r2 += 1;if r1 <= r2 goto f;b: r3 = r1 * r2;if r1 >= r2 goto e;\
                d: if r1 <= r2 goto b;e: r1 += 57;goto a;f: if r3 == 0 goto g;r2 -= 1;g: r3 = 0";
    assert!(!on("check", "rab", code).ends_with(0, &[]).stderr.contains("--compat"));
}

#[test]
fn a_skip_into_a_conditional_jump_is_the_authors_business() {
    assert!(on("asm", "ral", "INPUT;SKIP 3;INPUT;JUMPZ a;a:").succeeds().starts_with("fqDvzc"));
}
