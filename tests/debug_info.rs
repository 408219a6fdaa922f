//! `alphac build --debug`, under a real gdb.

use crate::common::{Sandbox, feed, finish};
use object::{Object, ObjectSection, ObjectSymbol};

/// What gdb prints for `commands`, on a debug build of the file `name`.
fn under_gdb(name: &str, code: &str, commands: &[&str]) -> String {
    let sandbox = Sandbox::new();
    sandbox
        .write(name, code)
        .write("input", "5")
        .alphac(["build", "--debug", name, "-o", "built"])
        .succeeds();
    let mut gdb = sandbox.command("gdb");
    gdb.args(["-nx", "-batch", "built"]).args(commands.iter().flat_map(|command| ["-ex", command]));
    finish(gdb.env("DEBUGINFOD_URLS", "")).ends_with(0, &[]).text().into()
}

#[test]
#[ignore = "needs gdb"]
fn gdb_stops_at_a_line_in_each_language_and_finds_its_way_back_to_main() {
    for (name, code, line) in [
        ("a.ac", "get n\nprint 'a'\nprint 'b'\nprint n", "print 'b'"),
        ("a.abc", "J\naC\nL\naCL", "L"),
        ("a.alpton", "I\nA\np\nAp", "p"),
        ("a.iebel", "9 1 -3\n9 1 -5\n1 0 -2\n1 0 -2", "1 0 -2"),
        ("a.al", "dCU\ndCU\nj\nj", "j"),
    ] {
        let shown = under_gdb(
            name,
            code,
            &[&format!("break {name}:3"), "run <input >/dev/null", "backtrace"],
        );
        let wanted = [&format!("at {name}:3\n3\t{line}\n"), "in main ()"];
        assert!(wanted.iter().all(|text| shown.contains(text)), "{shown}");
    }
}

#[test]
#[ignore = "needs gdb"]
fn a_breakpoint_in_a_loop_is_met_in_each_iteration() {
    let code = "get n\nnum n\n:again\nprint n\nless n\ngotoifisgtr n 0 again\nprint 'done'";
    let shown = under_gdb(
        "my loop.ac",
        code,
        &["break 'my loop.ac':4", "ignore 1 99", "run <input", "info breakpoints"],
    );
    assert!(shown.contains("54321done") && shown.contains("already hit 5 times"), "{shown}");
}

#[test]
fn only_a_debug_build_has_symbols_and_it_runs_the_same() {
    let sandbox = Sandbox::with_hello();
    for flags in [&[][..], &["--debug"]] {
        sandbox.alphac([&["build", "hello.ac"], flags].concat()).succeeds();
        assert_eq!(feed(&mut sandbox.command(sandbox.path("hello")), "").succeeds(), "hihi");
        let bytes = sandbox.read("hello");
        let executable = object::File::parse(&*bytes).unwrap();
        let has = [
            executable.symbol_by_name("main").is_some(),
            executable.section_by_name(".debug_line").is_some(),
            executable.section_by_name(".eh_frame_hdr").is_some(),
        ];
        assert_eq!(has, [!flags.is_empty(); 3]);
    }
}

#[test]
fn the_index_of_unwind_information_is_sorted_and_has_main() {
    let sandbox = Sandbox::with_hello();
    sandbox.alphac(["build", "hello.ac", "--debug"]).succeeds();
    let bytes = sandbox.read("hello");
    let executable = object::File::parse(&*bytes).unwrap();
    let index = executable.section_by_name(".eh_frame_hdr").unwrap();
    let (entries, _) = index.data().unwrap()[12..].as_chunks::<8>();
    let start = |entry: &[u8; 8]| {
        index.address().wrapping_add_signed((i64::from_le_bytes(*entry) as i32).into())
    };
    let starts: Vec<_> = entries.iter().map(start).collect();
    assert!(
        starts.is_sorted()
            && starts.contains(&executable.symbol_by_name("main").unwrap().address())
    );
}
