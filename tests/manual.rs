//! `alphac help` and `alphac man`.

use crate::common::{Sandbox, finish};

#[test]
fn each_language_and_form_has_its_own_page_and_each_command_its_flags() {
    let sandbox = Sandbox::new();
    for line in sandbox.alphac(["languages"]).succeeds().lines() {
        let name = line.split(' ').next().unwrap();
        let page = sandbox.alphac(["help", name]).succeeds().to_lowercase();
        assert!(page.starts_with(&format!("{name}\n=")) && !page.contains("| ---"), "{page}");
    }
    assert!(sandbox.alphac(["help", "rab"]).succeeds().contains("const NAME = VALUE"));
    assert_eq!(sandbox.alphac(["help", "run"]), sandbox.alphac(["run", "--help"]));
    assert_eq!(sandbox.alphac(["help"]), sandbox.alphac(["--help"]));
    sandbox.alphac(["help", "alphabet"]).ends_with(2, &["did you mean `alphabeta`?"]);
}

#[test]
#[ignore = "needs groff"]
fn the_man_page_is_set_without_a_warning() {
    let sandbox = Sandbox::new();
    sandbox.write("alphac.1", sandbox.alphac(["man"]).succeeds());
    let set =
        finish(sandbox.command("groff").args(["-man", "-ww", "-Tutf8", "-P-cbou", "alphac.1"]));
    for words in ["ALPHAC", "--message-format", "--record", "EXIT STATUSES", "JUMPNZ", "÷"] {
        assert!(
            set.succeeds().contains(words) || set.text().contains(&words.to_lowercase()),
            "{words}"
        );
    }
}
