//! Runs each pass alone on the small functions in `filetests/PASS.clif`.
//!
//! A case is a `;;` line that says what it shows, a region's blocks, and then `=>` and the blocks
//! that must result, or `=> unchanged`. Calls name their intrinsics and accesses their alias
//! classes. A line `; --show-state` among the blocks has the effect of that flag.
//!
//! Results are compared with values and blocks numbered in order of appearance.
//! `ALPHAC_TEST_BLESS=1` writes the results into the files.

use crate::clif::{Frame, Inspect, Intrinsic, Symbol, Tier};
use crate::opt::{self, Environment, Pass};
use alphac_runtime::abi::{FRAME_MARGIN, Function as Callee};
use cranelift_codegen::ir::{ExternalName, Function};
use cranelift_codegen::isa::{self, CallConv, OwnedTargetIsa};
use cranelift_codegen::settings;
use std::collections::BTreeMap;
use std::path::Path;
use std::sync::LazyLock;

const AREAS: [&str; 5] = ["variables", "array", "queue", "streams", "private"];

/// The results are those for one target, whichever runs the tests.
pub static ISA: LazyLock<OwnedTargetIsa> = LazyLock::new(|| {
    let builder = isa::lookup("x86_64-unknown-linux-gnu".parse().unwrap()).unwrap();
    builder.finish(settings::Flags::new(settings::builder())).unwrap()
});

static INTRINSICS: LazyLock<BTreeMap<String, Symbol>> = LazyLock::new(|| {
    let runtime = Callee::ALL.iter().copied().map(Intrinsic::Runtime);
    let symbols = Intrinsic::OWN.into_iter().chain(runtime).map(Symbol::Intrinsic);
    symbols.map(|symbol| (symbol.to_string(), symbol)).collect()
});

/// `text` with what `rewrite` makes of each word.
fn map_words(text: &str, mut rewrite: impl FnMut(&str) -> Option<String>) -> String {
    let is_word = |character: char| character.is_alphanumeric() || character == '_';
    let characters: Vec<_> = text.chars().collect();
    let mut mapped = String::new();
    for piece in characters.chunk_by(|&first, &second| is_word(first) == is_word(second)) {
        let piece: String = piece.iter().collect();
        mapped += &rewrite(&piece).unwrap_or(piece);
    }
    mapped
}

/// The region that has `blocks`. Its constant 0 is a zero byte, and 1 is `ab`.
pub fn parse(blocks: &str) -> Function {
    // Cranelift's reader knows alias classes and callees only by their numbers.
    let mut callees = Vec::new();
    let body = map_words(blocks, |word| {
        if let Some(index) = AREAS.iter().position(|&class| class == word) {
            return Some(format!("notrap region{index}"));
        }
        callees.push(*INTRINSICS.get(word)?);
        Some(format!("fn{}", callees.len() - 1))
    });

    let mut text = String::from("function %case(i64, i64, i64) -> i64 system_v {\n");
    for (index, class) in AREAS.iter().enumerate() {
        text += &format!("region{index} = {index} \"{class}\"\n");
    }
    for (index, callee) in callees.iter().enumerate() {
        text += &format!("fn{index} = %f{}\n", callee.signature(CallConv::SystemV));
    }
    text += &format!("const0 = 0x00\nconst1 = 0x6261\n{body}\n}}");
    let parsed = cranelift_reader::parse_functions(&text);
    let mut function = parsed.unwrap_or_else(|error| panic!("{error}\n{text}")).remove(0);

    // Give each callee the name by which passes know it.
    let references: Vec<_> = function.dfg.ext_funcs.keys().collect();
    for (reference, callee) in references.into_iter().zip(callees) {
        let name = function.declare_imported_user_function(callee.name());
        function.dfg.ext_funcs[reference].name = ExternalName::user(name);
    }
    if let Err(errors) = cranelift_codegen::verify_function(&function, &**ISA) {
        panic!("{errors}\n{text}");
    }
    function
}

/// The blocks of `function`, in the form that [`parse`] reads.
fn print(function: &Function) -> String {
    let mut text = String::new();
    for block in function.layout.blocks() {
        cranelift_codegen::write::write_block_header(&mut text, function, block, 4).unwrap();
        for inst in function.layout.block_insts(block) {
            // Drop Cranelift's comment, and name the callee.
            let line = function.dfg.display_inst(inst).to_string();
            let line = map_words(line.split("  ;").next().unwrap(), |word| {
                let callee = function.callee(inst)?;
                word.starts_with("fn").then(|| callee.to_string())
            });
            text += &format!("    {line}");
            if function.intrinsic(inst) == Some(Intrinsic::WriteConstant) {
                let bytes = function.bytes(function.argument(inst, 0));
                text += &format!("  ; {:?}", String::from_utf8_lossy(bytes));
            }
            text += "\n";
        }
    }

    // Name the alias classes, and number values and blocks as they appear.
    let mut values = BTreeMap::new();
    let mut blocks = BTreeMap::new();
    map_words(&text.replace("notrap ", "").replace("aligned ", ""), |word| {
        let (prefix, digits) = word.split_at(word.find(|c: char| c.is_ascii_digit())?);
        let number: usize = digits.parse().ok()?;
        let numbers = match prefix {
            "region" => return Some(AREAS[number].into()),
            "v" => &mut values,
            "block" => &mut blocks,
            _ => return None,
        };
        let next = numbers.len();
        Some(format!("{prefix}{}", numbers.entry(number).or_insert(next)))
    })
}

fn environment() -> Environment<'static> {
    Environment {
        isa: &**ISA,
        frame: Frame { bytes: 8192, array: 0..1024, margin: FRAME_MARGIN },
        tier: Tier::Optimised,
        is_in_loop: false,
        shows_state: false,
        shows_sign_of_zero: &|_| true,
        max_promoted: 48,
        registers: 1,
        skipped: Default::default(),
        verify: true,
    }
}

/// Runs `pass` alone, and says whether it changed `function`.
pub fn run(pass: Pass, function: &mut Function) -> bool {
    opt::run_alone(pass, function, &environment())
}

#[test]
fn each_pass_does_what_its_file_says_and_leaves_the_rest_alone() {
    let is_blessing = super::setting("ALPHAC_TEST_BLESS", 0) == 1;
    let folder = Path::new(env!("CARGO_MANIFEST_DIR")).join("src/testing/filetests");
    for &pass in Pass::ALL {
        let name = pass.name();
        let path = folder.join(format!("{name}.clif"));
        let text = std::fs::read_to_string(&path).unwrap();
        let mut blessed = Vec::new();
        for case in text.split(";; ").skip(1) {
            let (title, rest) = case.split_once('\n').unwrap();
            let (blocks, expected) = rest.split_once("=>").unwrap();
            let shows_state = blocks.contains("; --show-state\n");
            let environment = Environment { shows_state, ..environment() };
            let mut function = parse(blocks);
            let result = if opt::run_alone(pass, &mut function, &environment) {
                format!("\n{}", print(&function))
            } else {
                " unchanged\n".into()
            };
            assert!(is_blessing || result.trim() == expected.trim(), "{name}: {title}\n=>{result}");
            blessed.push(format!(";; {title}\n{blocks}=>{result}"));
        }
        if is_blessing {
            std::fs::write(path, blessed.join("\n")).unwrap();
        }

        let unchanged = blessed.iter().filter(|case| case.ends_with("=> unchanged\n")).count();
        assert!(unchanged < blessed.len(), "{name} needs a case that it changes");
        assert!(unchanged > 0 || !pass.is_optional(), "{name} needs a case that it refuses");
    }
}
