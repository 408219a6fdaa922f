//! The linker on small objects that stand in for a program and a runtime.

use super::*;
use crate::backend::Cpu;
use ar_archive_writer::{ArchiveKind, DEFAULT_OBJECT_READER, NewArchiveMember};
use object::write::{self, StandardSection, SymbolSection};
use object::{
    Architecture, BinaryFormat, Endianness, Object, ObjectSection, ObjectSymbol, RelocationFlags,
    SymbolFlags, SymbolKind, SymbolScope, elf, pe,
};

/// A function's name, its code, and the symbol that it names at its start, with how.
type Function<'a> = (&'a str, &'a [u8], Option<(&'a str, RelocationFlags)>);

fn object_of(format: BinaryFormat, machine: Architecture, functions: &[Function]) -> Vec<u8> {
    let mut object = write::Object::new(format, machine, Endianness::Little);
    let symbol = |name: &str, section| write::Symbol {
        name: name.into(),
        value: 0,
        size: 0,
        kind: SymbolKind::Text,
        scope: SymbolScope::Linkage,
        weak: false,
        section,
        flags: SymbolFlags::None,
    };
    for &(name, code, reference) in functions {
        let section = object.add_subsection(StandardSection::Text, name.as_bytes());
        object.append_section_data(section, code, 4);
        object.add_symbol(symbol(name, SymbolSection::Section(section)));
        if let Some((callee, flags)) = reference {
            let symbol = object.add_symbol(symbol(callee, SymbolSection::Undefined));
            let relocation = write::Relocation { offset: 0, symbol, addend: 0, flags };
            object.add_relocation(section, relocation).unwrap();
        }
    }
    object.write().unwrap()
}

/// Links `program` with a runtime of those functions, and keeps the symbols.
fn link_for(
    triple: &str,
    program: &[Function],
    runtime: &[Function],
) -> Result<Vec<u8>, LinkError> {
    let target = Target::new(Some(triple), Cpu::Baseline).unwrap();
    let format = if triple.contains("windows") { BinaryFormat::Coff } else { BinaryFormat::Elf };
    let machine = if triple.contains("x86") { Architecture::X86_64 } else { Architecture::Aarch64 };
    let [program, runtime] = [program, runtime].map(|it| object_of(format, machine, it));
    let members = [NewArchiveMember::new(runtime, &DEFAULT_OBJECT_READER, "0.o".into())];
    let mut archive = std::io::Cursor::new(Vec::new());
    ar_archive_writer::write_archive_to_stream(
        &mut archive,
        &members,
        ArchiveKind::Gnu,
        false,
        None,
    )
    .unwrap();
    link(&program, archive.get_ref(), &target, DebugInfo::Kept)
}

fn naming(name: &str, r_type: u32) -> Option<(&str, RelocationFlags)> {
    Some((name, RelocationFlags::Elf { r_type }))
}

#[test]
fn what_cannot_be_linked_is_named() {
    let failure = |reference| {
        let entry = ("alphac_entry", &[0; 4][..], reference);
        link_for("x86_64-unknown-linux-gnu", &[("main", b"\xc3", None)], &[entry]).unwrap_err()
    };
    assert_eq!(
        failure(naming("main", elf::R_X86_64_TPOFF32)).to_string(),
        "the X86_64 relocation of type 23 in the section `.text.alphac_entry` is of an unknown kind"
    );
    assert_eq!(failure(naming("puts", elf::R_X86_64_PC32)).to_string(), "nothing defines `puts`");
}

#[test]
fn only_what_is_reachable_is_kept_and_a_builtin_stands_in_for_a_missing_name() {
    let linked = link_for(
        "x86_64-unknown-linux-gnu",
        &[("main", &[0; 4], naming("memset", elf::R_X86_64_PC32))],
        &[
            ("unused", &[0; 4], naming("puts", elf::R_X86_64_PC32)),
            ("alphac_builtin_memset", b"\xc3", None),
            ("alphac_entry", &[0; 4], naming("main", elf::R_X86_64_PC32)),
        ],
    );
    let linked = linked.unwrap();
    let file = object::File::parse(&*linked).unwrap();
    let names: Vec<_> = file.symbols().map(|symbol| symbol.name().unwrap()).collect();
    assert_eq!(names, ["main", "alphac_builtin_memset", "alphac_entry"]);
    assert_eq!(file.section_by_name(".text").unwrap().data().unwrap(), b"\x04\0\0\0\x04\0\0\0\xc3");
}

#[test]
fn a_call_on_aarch64_reaches_past_128_mib_through_a_veneer() {
    let call = |callee| naming(callee, elf::R_AARCH64_CALL26);
    let mut long = vec![0; 130 << 20];
    long[3] = 0x94;
    let linked = link_for(
        "aarch64-unknown-linux-gnu",
        &[
            ("main", &long[..100 << 20], call("more")),
            ("more", &long[..30 << 20], call("alphac_entry")),
        ],
        &[("alphac_entry", &long[..4], call("main"))],
    );
    let linked = linked.unwrap();
    let file = object::File::parse(&*linked).unwrap();
    let address = |name| file.symbol_by_name(name).unwrap().address();
    let word = |at: u64| u32::from_le_bytes(*linked[at as usize..].first_chunk().unwrap());
    for (caller, callee) in [("alphac_entry", "main"), ("main", "more"), ("more", "alphac_entry")] {
        let branch = (word(address(caller)) << 6) as i32 >> 4;
        let veneer = address(caller).wrapping_add_signed(branch.into());
        let [adrp, add] = [word(veneer), word(veneer + 4)];
        let pages = ((adrp << 8) as i32 >> 13 << 2) | (adrp >> 29 & 3) as i32;
        let page = (veneer & !0xfff).wrapping_add_signed(i64::from(pages) << 12);
        assert_eq!(page + u64::from(add >> 10 & 0xfff), address(callee), "from {caller}");
    }
}

#[test]
fn a_windows_executable_imports_each_function_once_and_relocates_its_addresses() {
    let naming = |name, typ| Some((name, RelocationFlags::Coff { typ }));
    let linked = link_for(
        "x86_64-pc-windows-gnu",
        &[("main", &[0; 4], naming("__imp_Sleep", pe::IMAGE_REL_AMD64_REL32))],
        &[("alphac_entry", &[0; 8], naming("main", pe::IMAGE_REL_AMD64_ADDR64))],
    );
    let linked = linked.unwrap();
    let file = object::read::pe::PeFile64::parse(&*linked).unwrap();
    let imports = file.imports().unwrap();
    let imports: Vec<_> = imports.iter().map(|it| (it.library(), it.name())).collect();
    assert_eq!(imports, [(&b"kernel32.dll"[..], &b"Sleep"[..])]);

    let code = file.section_by_name(".text").unwrap().data().unwrap();
    assert_eq!(code[..8], file.symbol_by_name("main").unwrap().address().to_le_bytes());
    let blocks = file.data_directories().relocation_blocks(&*linked, &file.section_table());
    let moved: Vec<_> = blocks.unwrap().unwrap().next().unwrap().unwrap().collect();
    let moved = moved.iter().map(|it| file.relative_address_base() + u64::from(it.virtual_address));
    assert_eq!(moved.collect::<Vec<_>>(), [file.entry()]);
}

#[test]
fn a_runtime_that_is_cut_short_or_for_another_machine_is_an_error() {
    let runtime = crate::runtime_library();
    let link = |machine, runtime| {
        let program = object_of(BinaryFormat::Elf, machine, &[("main", &[0; 4], None)]);
        link(&program, runtime, &Target::host(), DebugInfo::Dropped).unwrap_err()
    };
    assert!(matches!(link(Architecture::S390x, runtime), LinkError::WrongMachine));
    assert!(matches!(
        link(Architecture::S390x, &runtime[..runtime.len() / 2]),
        LinkError::Unreadable(_)
    ));
}
