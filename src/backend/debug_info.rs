//! DWARF for `build --debug`: the source line of each instruction, and how to unwind each frame.

use crate::error::Error;
use alphac_runtime::Position;
use cranelift_codegen::isa::TargetIsa;
use cranelift_codegen::isa::unwind::UnwindInfo;
use cranelift_module::FuncId;
use cranelift_object::ObjectProduct;
use cranelift_object::object::write::{self as object, SectionId, StandardSection, SymbolId};
use cranelift_object::object::{
    BinaryFormat, RelocationEncoding, RelocationFlags, RelocationKind, SectionKind,
};
use gimli::write::{
    Address, AttributeValue, DwarfUnit, EhFrame, EndianVec, FrameDescriptionEntry, FrameTable,
    LineProgram, LineString, Range, RangeList, RelocateWriter, Relocation, RelocationTarget,
    Sections,
};
use gimli::{Encoding, Format, LittleEndian, constants as dw};
use std::path::Path;

/// What a debugger is told of one function. Offsets count from its first byte.
pub(super) struct Description {
    pub length: u32,
    /// Cranelift's part of it. The padding before that and the kernels after it have no frame.
    pub body: std::ops::Range<u32>,
    pub unwind: Option<UnwindInfo>,
    /// Where each run of instructions from one place in the source starts.
    pub rows: Vec<(u32, Position)>,
}

/// A section's bytes, and the addresses in them that the linker must fill in.
#[derive(Clone)]
struct Section(EndianVec<LittleEndian>, Vec<Relocation>);

impl RelocateWriter for Section {
    type Writer = EndianVec<LittleEndian>;

    fn writer(&self) -> &Self::Writer {
        &self.0
    }

    fn writer_mut(&mut self) -> &mut Self::Writer {
        &mut self.0
    }

    fn relocate(&mut self, relocation: Relocation) {
        self.1.push(relocation);
    }
}

/// The address `offset` bytes into the function at `index` of those that are described.
fn address(index: usize, offset: u32) -> Address {
    Address::Symbol { symbol: index, addend: offset.into() }
}

/// Adds the sections that describe `functions`, which were compiled from the file at `path`.
///
/// Only ELF gets both. Windows unwinds by other tables, and Apple's linker leaves DWARF behind in
/// the object.
pub(super) fn add(
    product: &mut ObjectProduct,
    functions: &[(FuncId, Description)],
    path: &str,
    isa: &dyn TargetIsa,
) -> Result<(), Error> {
    let symbols: Vec<_> = functions.iter().map(|&(id, _)| product.function_symbol(id)).collect();
    let object = &mut product.object;
    let empty = Section(EndianVec::new(LittleEndian), Vec::new());
    let mut written = Vec::<(gimli::SectionId, SectionId, Section)>::new();

    // The line tables.
    if object.format() != BinaryFormat::MachO {
        let names = symbols.iter().map(|&symbol| object.symbol(symbol).name.clone());
        let mut sections = Sections::new(empty.clone());
        line_table(names.zip(functions.iter().map(|(_, description)| description)), path)
            .write(&mut sections)
            .map_err(Error::compile)?;
        let Ok(()) = sections.for_each(|kind, section| {
            if !section.0.slice().is_empty() {
                written.push((
                    kind,
                    object.add_section(Vec::new(), kind.name().into(), SectionKind::Debug),
                    section.clone(),
                ));
            }
            Ok::<(), std::convert::Infallible>(())
        });
    }

    // The unwind information.
    if let Some(mut common) =
        isa.create_systemv_cie().filter(|_| object.format() == BinaryFormat::Elf)
    {
        common.fde_address_encoding = dw::DW_EH_PE_pcrel | dw::DW_EH_PE_sdata4;
        let mut table = FrameTable::default();
        let mut section = EhFrame(empty);
        let common = table.add_cie(common);
        for (index, (_, Description { length, body, unwind, .. })) in functions.iter().enumerate() {
            if let Some(UnwindInfo::SystemV(unwind)) = unwind {
                table.add_fde(common, unwind.to_fde(address(index, body.start)));
            }
            for frameless in
                [0..body.start, body.end..*length].into_iter().filter(|range| !range.is_empty())
            {
                table.add_fde(
                    common,
                    FrameDescriptionEntry::new(
                        address(index, frameless.start),
                        frameless.len() as u32,
                    ),
                );
            }
        }
        table.write_eh_frame(&mut section).map_err(Error::compile)?;
        written.push((
            gimli::SectionId::EhFrame,
            object.section_id(StandardSection::EhFrame),
            section.0,
        ));
    }

    // Both go into the object, with gimli's relocations turned into those of its format.
    for (kind, id, Section(bytes, relocations)) in &written {
        object.append_section_data(
            *id,
            bytes.slice(),
            if *kind == gimli::SectionId::EhFrame { 8 } else { 1 },
        );
        for &Relocation { offset, size, target, addend, eh_pe } in relocations {
            let (symbol, kind): (SymbolId, _) = match target {
                RelocationTarget::Symbol(index) if eh_pe.is_some() => {
                    (symbols[index], RelocationKind::Relative)
                }
                RelocationTarget::Symbol(index) => (symbols[index], RelocationKind::Absolute),
                RelocationTarget::Section(wanted) => {
                    let &(_, id, _) = written
                        .iter()
                        .find(|(kind, ..)| *kind == wanted)
                        .expect("what is named is written");
                    let is_coff = object.format() == BinaryFormat::Coff;
                    (
                        object.section_symbol(id),
                        if is_coff {
                            RelocationKind::SectionOffset
                        } else {
                            RelocationKind::Absolute
                        },
                    )
                }
            };
            let flags = RelocationFlags::Generic {
                kind,
                encoding: RelocationEncoding::Generic,
                size: 8 * size,
            };
            let relocation = object::Relocation { offset: offset as u64, symbol, addend, flags };
            object.add_relocation(*id, relocation).map_err(Error::compile)?;
        }
    }
    Ok(())
}

/// One compilation unit, with a subprogram and a sequence of lines for each named function that has
/// any.
fn line_table<'a>(
    functions: impl Iterator<Item = (Vec<u8>, &'a Description)>,
    path: &str,
) -> DwarfUnit {
    let encoding = Encoding { format: Format::Dwarf32, version: 4, address_size: 8 };
    let folder = std::env::current_dir()
        .unwrap_or(Path::new(".").into())
        .into_os_string()
        .into_encoded_bytes();
    let mut dwarf = DwarfUnit::new(encoding);
    let file_name = LineString::String(path.into());
    let mut lines = LineProgram::new(
        encoding,
        Default::default(),
        LineString::String(folder.clone()),
        None,
        file_name.clone(),
        None,
    );
    let file = lines.add_file(file_name, lines.default_directory(), None);
    let root = dwarf.unit.root();
    let mut ranges = Vec::new();
    for (index, (name, Description { length, rows, .. })) in functions.enumerate() {
        let Some(&(_, first)) = rows.first() else { continue };
        lines.begin_sequence(Some(address(index, 0)));
        // The prologue counts as the first line, but is no place to stop: a region is entered at
        // other lines too.
        for (is_statement, (offset, position)) in
            [(false, (0, first))].into_iter().chain(rows.iter().map(|&row| (true, row)))
        {
            let row = lines.row();
            row.address_offset = offset.into();
            row.file = file;
            row.is_statement = is_statement;
            row.line = position.line.into();
            row.column = position.column.into();
            lines.generate_row();
        }
        lines.end_sequence((*length).into());
        ranges.push(Range::StartLength { begin: address(index, 0), length: (*length).into() });
        let subprogram = dwarf.unit.add(root, dw::DW_TAG_subprogram);
        let entry = dwarf.unit.get_mut(subprogram);
        entry.set(dw::DW_AT_name, AttributeValue::String(name));
        entry.set(dw::DW_AT_decl_file, AttributeValue::FileIndex(Some(file)));
        entry.set(dw::DW_AT_decl_line, AttributeValue::Udata(first.line.into()));
        entry.set(dw::DW_AT_low_pc, AttributeValue::Address(address(index, 0)));
        entry.set(dw::DW_AT_high_pc, AttributeValue::Udata((*length).into()));
    }
    dwarf.unit.line_program = lines;
    let ranges = dwarf.unit.ranges.add(RangeList(ranges));
    let unit = dwarf.unit.get_mut(root);
    unit.set(
        dw::DW_AT_producer,
        AttributeValue::String(concat!("alphac ", env!("CARGO_PKG_VERSION")).into()),
    );
    // DWARF has no number for these languages, and debuggers know what to do with C.
    unit.set(dw::DW_AT_language, AttributeValue::Language(dw::DW_LANG_C99));
    unit.set(dw::DW_AT_name, AttributeValue::String(path.into()));
    unit.set(dw::DW_AT_comp_dir, AttributeValue::String(folder));
    unit.set(dw::DW_AT_low_pc, AttributeValue::Address(Address::Constant(0)));
    unit.set(dw::DW_AT_ranges, AttributeValue::RangeListRef(ranges));
    dwarf
}
