//! A bug in the compiler, which `-Z panic` stands in for.

use crate::common::{ALPHAC, Done, Sandbox, finish};

/// Its loop is optimised only once it has run for a while.
const LATE_LOOP: &str = "print 'so far' let i 0 :again more i gotoifislss i 1e7 again print i";

#[track_caller]
fn fails(sandbox: &Sandbox, arguments: &[&str]) -> Done {
    let done = finish(sandbox.command(ALPHAC).args(arguments).env_remove("RUST_BACKTRACE"));
    done.ends_with(101, &["alphac's own fault", "-Z panic was given", "--engine interp"]);
    assert_eq!(done.stderr.lines().count(), 2, "{done:?}");
    done
}

#[test]
fn a_panic_in_the_middle_of_a_run_delivers_the_output_so_far() {
    let sandbox = Sandbox::new();
    sandbox.write("a.ac", LATE_LOOP);
    assert_eq!(fails(&sandbox, &["run", "-Zpanic", "a.ac"]).text(), "so far");
}

#[test]
fn panics_on_several_threads_are_told_once_and_leave_no_file() {
    let sandbox = Sandbox::new();
    sandbox.write("long.alpton", "AOsRAMLSCp".repeat(100));
    fails(&sandbox, &["build", "-Zpanic", "-Zregion-cost=200", "long.alpton"]);
    assert_eq!(sandbox.files(), ["long.alpton"]);
}
