//! The programs in `examples`, and the commands that the manual shows.

use crate::common::{ALPHAC, ENGINES, Sandbox, feed, finish, project};
use alphac::Language;
use std::fs;
use std::path::{Path, PathBuf};

const FORMS: [&str; 3] = ["rab", "ral", "riebel"];

fn files_where(is_wanted: impl Fn(&Path) -> bool) -> Vec<PathBuf> {
    let entries = walkdir::WalkDir::new(project("examples"))
        .into_iter()
        .map(|entry| entry.unwrap().into_path());
    entries.filter(|path| is_wanted(path)).collect()
}

fn programs() -> Vec<PathBuf> {
    let is_form =
        |path: &Path| path.extension().is_some_and(|it| FORMS.iter().any(|form| it == *form));
    let programs = files_where(|path| Language::from_path(path).is_some() || is_form(path));
    assert!(programs.len() >= 4 * Language::all().count());
    programs
}

#[test]
fn each_gives_its_expected_output_under_every_engine() {
    for (program, engine) in
        programs().iter().flat_map(|program| ENGINES.map(|engine| (program, engine)))
    {
        let sandbox = Sandbox::new();
        let input = fs::read(program.with_extension("in")).unwrap_or_default();
        let done = feed(&mut sandbox.try_engine(engine, &[program]).unwrap(), input);
        assert_eq!(
            done.succeeds(),
            fs::read_to_string(program.with_extension("out")).unwrap(),
            "{program:?} under {engine:?}"
        );
    }
}

#[test]
fn the_truth_machines_go_on_for_ever_on_a_one() {
    for program in programs().iter().filter(|program| program.file_stem().unwrap() == "truth") {
        for engine in ENGINES {
            let sandbox = Sandbox::new();
            let done = feed(
                &mut sandbox
                    .try_engine(engine, &[program.as_os_str(), "--fuel=500".as_ref()])
                    .unwrap(),
                "1",
            );
            done.ends_with(3, &["--fuel"]);
            assert!(
                done.stdout.len() >= 490 && done.stdout.iter().all(|&byte| byte == b'1'),
                "{program:?}"
            );
        }
    }
}

#[test]
fn none_has_a_warning() {
    assert_eq!(finish(Sandbox::new().command(ALPHAC).arg("check").args(programs())).succeeds(), "");
}

#[test]
fn the_alphalang_programs_are_their_mnemonics_assembled() {
    let listings = files_where(|path| path.extension().is_some_and(|extension| extension == "al"));
    assert_eq!(listings.len(), 4);
    for plain in listings {
        let (letters, listing) = (fs::read_to_string(&plain).unwrap(), plain.with_extension("ral"));
        assert_eq!(
            Sandbox::new().alphac(["asm".as_ref(), listing.as_os_str()]).succeeds(),
            letters
        );
    }
}

#[test]
fn a_built_hello_world_has_at_most_16_kib() {
    for program in programs().iter().filter(|program| program.file_stem().unwrap() == "hello") {
        let sandbox = Sandbox::new();
        sandbox.alphac(["build".as_ref(), program.as_os_str()]).succeeds();
        let size = sandbox.read("hello").len();
        assert!(size <= 16 << 10, "{program:?} takes {size} bytes");
    }
}

/// Runs each `console` block of `page` in a folder that has the examples, and returns how many
/// commands there were.
fn replay(page: &Path) -> usize {
    let text = fs::read_to_string(page).unwrap();
    let sandbox = Sandbox::new();
    std::os::unix::fs::symlink(project("examples"), sandbox.path("examples")).unwrap();
    let path = format!(
        "{}:{}",
        Path::new(ALPHAC).parent().unwrap().display(),
        std::env::var("PATH").unwrap()
    );
    // Times differ from run to run.
    let steady = |text: &str| {
        text.split(' ')
            .map(|word| if word.starts_with("0.") { "0.0" } else { word })
            .collect::<Vec<_>>()
            .join(" ")
    };
    let blocks = text.split("```console").skip(1).map(|rest| rest.split("\n```").next().unwrap());
    let steps: Vec<_> = blocks.flat_map(|block| block.split("\n$ ").skip(1)).collect();
    for (command, shown) in steps.iter().map(|step| step.split_once('\n').unwrap_or((step, ""))) {
        // A command that ends in a here-document goes on in lines that start with `> `.
        let (document, shown) = match command.ends_with("<<'END'") {
            true => shown.split_at(shown.find("> END").unwrap() + 5),
            false => ("", shown),
        };
        let command = format!("{command}\n{document}").replace("\n> ", "\n");
        let done = finish(
            sandbox
                .command("bash")
                .args(["-c", &format!("exec 2>&1; {command}")])
                .env("PATH", &path),
        );
        assert_eq!(
            steady(done.text().trim_end()),
            steady(shown.trim_end()),
            "`{command}` in {page:?}"
        );
    }
    steps.len()
}

#[test]
fn the_transcripts_in_the_manual_are_real() {
    assert!(replay(&project("README.md")) >= 5);
    let pages =
        walkdir::WalkDir::new(project("docs")).into_iter().map(|entry| entry.unwrap().into_path());
    assert!(pages.filter(|page| page.is_file()).map(|page| replay(&page)).sum::<usize>() >= 15);
}
