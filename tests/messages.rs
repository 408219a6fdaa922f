//! `--message-format`.

use crate::common::{ALPHAC, Sandbox, finish, in_shell};
use serde_json::{Value, json};

#[test]
fn every_kind_of_message_is_one_line_of_json() {
    let sandbox = Sandbox::new();
    sandbox.write("odd.alpton", "C").write("bad.ac", "pritn\n:a :a").write("f.ac", "\n print x");
    sandbox.write("loop.ac", "let s 'x' :l cat s s goto l").write("own.ac", "print 1 exit 3");
    let cases = [
        ("check odd.alpton", 0, json!([["warning", "odd.alpton", 1, 1]])),
        ("check bad.ac", 2, json!([["refusal", "bad.ac", 1, 1], ["refusal", "bad.ac", 2, 4]])),
        ("build bad.ac", 2, json!([["refusal", "bad.ac", 1, 1]])),
        ("asm -e PSUH", 2, json!([["refusal", "<code>", 1, 1]])),
        ("run f.ac", 1, json!([["fault", "f.ac", 2, 2]])),
        ("run loop.ac --fuel 3", 3, json!([["limit", null, null, null]])),
        ("run loop.ac --max-memory 1K", 3, json!([["limit", null, null, null]])),
        ("run missing.ac", 2, json!([["error", null, null, null]])),
        ("run f.ac --feul 1", 2, json!([["error", null, null, null]])),
        ("run own.ac >/dev/full", 1, json!([["error", null, null, null]])),
        ("build loop.ac -Z panic", 101, json!([["internal", null, null, null]])),
        ("run own.ac", 3, json!([])),
    ];
    for (command, status, wanted) in cases {
        let script = format!(r#""$@" {command} --message-format json"#);
        let done = finish(in_shell(&script, &sandbox.command(ALPHAC)).env_remove("RUST_BACKTRACE"));
        let place = |line| {
            let message: Value = serde_json::from_str(line).expect(command);
            assert!(message["message"].is_string() && message.get("help").is_some());
            Value::from_iter(["kind", "path", "line", "column"].map(|key| message[key].clone()))
        };
        let found = Value::from_iter(done.stderr.lines().map(place));
        assert_eq!((done.status, found), (status, wanted), "{command}");
    }
}

#[test]
fn a_short_message_is_the_place_and_the_words_with_nothing_raw() {
    let sandbox = Sandbox::new();
    sandbox.write("a\n.ac", "\npr\u{202e}");
    let said = |format| sandbox.alphac(["check", "a\n.ac", "--message-format", format]).stderr;
    assert_eq!(said("short"), "a\\n.ac:2:1: error: expected a command, found `pr\\u{202e}`\n");
    assert!(said("json").contains(r"`pr\u202e`"));
}
