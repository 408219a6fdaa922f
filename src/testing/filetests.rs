//! Runs each pass alone on the small functions in `filetests/PASS.clif`.
//!
//! A case is a `;;` line that says what it shows, a region's blocks, and then `=>` and the blocks
//! that must result, or `=> unchanged`. Calls name their intrinsics and accesses their areas.
//! Results are compared with values and blocks numbered in order of appearance.
//! `ALPHAC_TEST_BLESS=1` writes the results into the files.

use crate::clif::{Frame, Inspect, Intrinsic, Symbol, Tier};
use crate::opt::{self, Environment, Pass};
use alphac_runtime::abi::{FRAME_MARGIN, Function as Callee};
use cranelift_codegen::ir::{ExternalName, Function};
use cranelift_codegen::isa::{self, CallConv};
use cranelift_codegen::settings;
use std::collections::BTreeMap;
use std::path::Path;

const AREAS: [&str; 5] = ["variables", "array", "queue", "streams", "private"];

/// `text` with what `rewrite` makes of each word.
fn map_words(text: &str, mut rewrite: impl FnMut(&str) -> Option<String>) -> String {
    let is_word = |character: char| character.is_alphanumeric() || character == '_';
    let characters = Vec::from_iter(text.chars());
    let pieces = characters
        .chunk_by(|&first, &second| is_word(first) == is_word(second))
        .map(String::from_iter);
    pieces.map(|piece| rewrite(&piece).unwrap_or(piece)).collect()
}

/// The region that has `blocks`. Its constant 0 is a zero byte, and 1 is `ab`.
fn parse(blocks: &str) -> Function {
    let intrinsics =
        Intrinsic::OWN.into_iter().chain(Callee::ALL.iter().copied().map(Intrinsic::Runtime));
    let symbols = Vec::from_iter(intrinsics.map(Symbol::Intrinsic));
    let mut callees = Vec::new();
    let body = map_words(blocks, |word| match AREAS.iter().position(|&area| area == word) {
        Some(index) => Some(format!("notrap region{index}")),
        None => {
            callees.push(*symbols.iter().find(|symbol| symbol.to_string() == word)?);
            Some(format!("fn{}", callees.len() - 1))
        }
    });
    let areas = AREAS
        .iter()
        .enumerate()
        .map(|(index, area)| format!("region{index} = {index} \"{area}\"\n"));
    let imports = callees
        .iter()
        .enumerate()
        .map(|(index, callee)| format!("fn{index} = %f{}\n", callee.signature(CallConv::SystemV)));
    let preamble = String::from_iter(areas.chain(imports));
    let text = format!(
        "function %case(i64, i64, i64) -> i64 system_v {{\n{preamble}const0 = 0x00\nconst1 = 0x6261\n{body}\n}}"
    );
    let mut function = cranelift_reader::parse_functions(&text)
        .unwrap_or_else(|error| panic!("{error}\n{text}"))
        .remove(0);
    for (reference, callee) in
        Vec::from_iter(function.dfg.ext_funcs.keys()).into_iter().zip(callees)
    {
        function.dfg.ext_funcs[reference].name =
            ExternalName::user(function.declare_imported_user_function(callee.name()));
    }
    function
}

/// The blocks of `function`, in the form that [`parse`] reads.
fn print(function: &Function) -> String {
    let mut text = String::new();
    for block in function.layout.blocks() {
        cranelift_codegen::write::write_block_header(&mut text, function, block, 4).unwrap();
        for inst in function.layout.block_insts(block) {
            let line = function.dfg.display_inst(inst).to_string();
            let callee = |word: &str| {
                function
                    .callee(inst)
                    .filter(|_| word.starts_with("fn"))
                    .map(|callee| callee.to_string())
            };
            text += &format!("    {}", map_words(line.split("  ;").next().unwrap(), callee));
            if function.intrinsic(inst) == Some(Intrinsic::WriteConstant) {
                text += &format!(
                    "  ; {:?}",
                    String::from_utf8_lossy(function.bytes(function.argument(inst, 0)))
                );
            }
            text += "\n";
        }
    }
    let mut numbers = BTreeMap::<&str, Vec<String>>::new();
    map_words(&text.replace("notrap ", "").replace("aligned ", ""), |word| {
        let number = |prefix: &&str| word.strip_prefix(*prefix)?.parse::<usize>().ok();
        let prefix =
            ["v", "block", "region"].into_iter().find(|prefix| number(prefix).is_some())?;
        if prefix == "region" {
            return Some(AREAS[number(&prefix)?].into());
        }
        let seen = numbers.entry(prefix).or_default();
        seen.extend((!seen.iter().any(|other| other == word)).then(|| word.into()));
        Some(format!("{prefix}{}", seen.iter().position(|other| other == word)?))
    })
}

#[test]
fn each_pass_does_what_its_file_says_and_leaves_the_rest_alone() {
    let isa = isa::lookup("x86_64-unknown-linux-gnu".parse().unwrap()).unwrap();
    let isa = isa.finish(settings::Flags::new(settings::builder())).unwrap();
    let environment = Environment {
        isa: &*isa,
        frame: Frame { bytes: 8192, array: 0..1024, margin: FRAME_MARGIN },
        tier: Tier::Optimised,
        is_in_loop: false,
        shows_state: false,
        shows_sign_of_zero: &|_| true,
        most_promoted: 48,
        skipped: Default::default(),
        verify: true,
    };
    let is_blessing = super::setting("ALPHAC_TEST_BLESS", 0) == 1;
    for &pass in Pass::ALL {
        let path = Path::new(env!("CARGO_MANIFEST_DIR"))
            .join(format!("src/testing/filetests/{}.clif", pass.name()));
        let text = std::fs::read_to_string(&path).unwrap();
        let mut blessed = Vec::new();
        for case in text.split(";; ").skip(1) {
            let (title, rest) = case.split_once('\n').unwrap();
            let (blocks, expected) = rest.split_once("=>").unwrap();
            let mut function = parse(blocks);
            cranelift_codegen::verify_function(&function, &*isa)
                .unwrap_or_else(|errors| panic!("{title}: {errors}"));
            let result = match opt::run_alone(pass, &mut function, &environment) {
                true => format!("\n{}", print(&function)),
                false => " unchanged\n".into(),
            };
            assert!(
                is_blessing || result.trim() == expected.trim(),
                "{}: {title}\n=>{result}",
                pass.name()
            );
            blessed.push(format!(";; {title}\n{blocks}=>{result}"));
        }
        if is_blessing {
            std::fs::write(path, blessed.join("\n")).unwrap();
        }
        let unchanged = blessed.iter().filter(|case| case.ends_with("=> unchanged\n")).count();
        assert!(
            unchanged < blessed.len() && (unchanged > 0 || !pass.is_optional()),
            "{} needs cases of both kinds",
            pass.name()
        );
    }
}
