//! A static, position-independent ELF executable, which relocates itself when it starts.
//!
//! ```text
//! read, execute:  headers  .dynsym  .dynstr  .rela.dyn  .rodata  .eh_frame_hdr  .eh_frame  .text
//! read, write:    .dynamic  .data  .bss
//! not loaded:     .debug_*  .symtab  .strtab  .shstrtab  section headers
//! ```
//!
//! The second segment's addresses are a page further on than its offsets. So the two share a page
//! of the file but none of memory, and nothing is padded. Every byte is in a section, or `strip`
//! would lose it.

use super::layout::{Layout, Section};
use super::{Class, LinkError, unwind_index};
use crate::backend::target::Machine;
use object::write::elf::{FileHeader, ProgramHeader, Rel, SectionHeader, Sym, Writer};
use object::{Endianness, elf};

/// The size of an entry of `.rela.dyn`, and the number of those of `.dynamic`.
const RELOCATION_BYTES: u64 = 24;
const DYNAMIC_ENTRIES: usize = 9;

pub(super) fn write(mut layout: Layout, machine: Machine) -> Result<Vec<u8>, LinkError> {
    // A kernel for aarch64 may have pages of 64 KiB.
    let (e_machine, e_flags, relative, page) = match machine {
        Machine::X86_64 => (elf::EM_X86_64, 0, elf::R_X86_64_RELATIVE, 4 << 10),
        Machine::Aarch64 => (elf::EM_AARCH64, 0, elf::R_AARCH64_RELATIVE, 64 << 10),
        Machine::Riscv64 => {
            let flags = elf::EF_RISCV_RVC | elf::EF_RISCV_FLOAT_ABI_DOUBLE;
            (elf::EM_RISCV, flags, elf::R_RISCV_RELATIVE, 4 << 10)
        }
    };
    let stored = layout.stored_addresses();
    let mut file = Vec::new();
    let mut writer = Writer::new(Endianness::Little, true, &mut file);

    // Everything is given its index and its place, in the order of the file.
    writer.reserve_file_header();
    writer.reserve_program_headers(4 + u32::from(layout.section(Class::UnwindIndex).is_some()));
    writer.reserve_null_dynamic_symbol_index();
    writer.require_dynstr();
    let dynsym_index = writer.reserve_dynsym_section_index();
    writer.reserve_dynstr_section_index();
    let rela_name = writer.add_section_name(b".rela.dyn");
    writer.reserve_section_index();
    let dynsym = writer.reserve_dynsym() as u64;
    let dynstr = writer.reserve_dynstr() as u64;
    let rela = writer.reserve_relocations(stored.len(), true) as u64;
    let rela_bytes = stored.len() as u64 * RELOCATION_BYTES;

    let first_writable = layout.sections.partition_point(|it| it.class < Class::Data);
    let (read_only, rest) = layout.sections.split_at_mut(first_writable);
    let mut headers = Vec::new();
    for section in read_only {
        headers.push((writer.reserve_section_index(), reserve(&mut writer, section, 0)));
    }
    let read_only_end = writer.reserved_len() as u64;
    writer.reserve_dynamic_section_index();
    let dynamic = writer.reserve_dynamic(DYNAMIC_ENTRIES) as u64;
    let dynamic_bytes = writer.reserved_len() as u64 - dynamic;
    let [mut file_end, mut memory_end] = [dynamic + dynamic_bytes; 2];
    for section in rest {
        headers.push((writer.reserve_section_index(), reserve(&mut writer, section, page)));
        if section.class <= Class::Zeros {
            (file_end, memory_end) =
                (writer.reserved_len() as u64, section.file_offset + section.size);
        }
    }

    let mut symbols = Vec::new();
    for symbol in &layout.contents.symbols {
        let section = layout.place(symbol.location).0;
        let is_code = layout.sections[section].class == Class::Code;
        let section = Some(headers[section].0);
        writer.reserve_symbol_index(section);
        symbols.push(Sym {
            name: Some(writer.add_string(symbol.name)),
            section,
            st_info: elf::STB_LOCAL << 4 | if is_code { elf::STT_FUNC } else { elf::STT_OBJECT },
            st_other: 0,
            st_shndx: 0,
            st_value: layout.address(symbol.location),
            st_size: symbol.size,
        });
    }
    if !symbols.is_empty() {
        writer.reserve_symtab_section_index();
        writer.reserve_strtab_section_index();
    }
    writer.reserve_shstrtab_section_index();
    writer.reserve_symtab();
    writer.reserve_strtab();
    writer.reserve_shstrtab();
    writer.reserve_section_headers();

    // Then it is written in the same order, with zeros for the pieces.
    let e_entry = layout.address(layout.contents.entry);
    let (os_abi, abi_version, e_type) = (elf::ELFOSABI_SYSV, 0, elf::ET_DYN);
    writer.write_file_header(&FileHeader {
        os_abi,
        abi_version,
        e_type,
        e_machine,
        e_entry,
        e_flags,
    })?;
    let (code, data) = (elf::PF_R | elf::PF_X, elf::PF_R | elf::PF_W);
    let index = layout.section(Class::UnwindIndex).map(|&Section { address, size, .. }| {
        (elf::PT_GNU_EH_FRAME, elf::PF_R, address, address, size, size, 4)
    });
    for (p_type, p_flags, p_offset, p_vaddr, p_filesz, p_memsz, p_align) in [
        (elf::PT_LOAD, code, 0, 0, read_only_end, read_only_end, page),
        (
            elf::PT_LOAD,
            data,
            dynamic,
            dynamic + page,
            file_end - dynamic,
            memory_end - dynamic,
            page,
        ),
        (elf::PT_DYNAMIC, data, dynamic, dynamic + page, dynamic_bytes, dynamic_bytes, 8),
        // Without this the stack could be executable, which SELinux refuses.
        (elf::PT_GNU_STACK, data, 0, 0, 0, 0, 16),
    ]
    .into_iter()
    .chain(index)
    {
        let p_paddr = p_vaddr;
        writer.write_program_header(&ProgramHeader {
            p_type,
            p_flags,
            p_offset,
            p_vaddr,
            p_paddr,
            p_filesz,
            p_memsz,
            p_align,
        });
    }
    writer.write_null_dynamic_symbol();
    writer.write_dynstr();
    writer.pad_until(rela as usize);
    for (location, relocation) in &stored {
        let (r_offset, r_addend) = (layout.address(*location), layout.target(relocation) as i64);
        writer.write_relocation(true, &Rel { r_offset, r_sym: 0, r_type: relative, r_addend });
    }
    writer.pad_until(dynamic as usize);
    // The tables of symbols are empty, but tools expect them.
    let entries: [_; DYNAMIC_ENTRIES] = [
        (elf::DT_RELA, rela),
        (elf::DT_RELASZ, rela_bytes),
        (elf::DT_RELAENT, RELOCATION_BYTES),
        (elf::DT_SYMTAB, dynsym),
        (elf::DT_SYMENT, dynstr - dynsym),
        (elf::DT_STRTAB, dynstr),
        (elf::DT_STRSZ, 1),
        (elf::DT_FLAGS_1, elf::DF_1_PIE.into()),
        (elf::DT_NULL, 0),
    ];
    for (tag, value) in entries {
        writer.write_dynamic(tag, value)?;
    }
    let written = layout.sections.iter().filter(|it| it.class != Class::Zeros);
    writer.pad_until(written.map(|it| it.file_offset + it.size).fold(file_end, u64::max) as usize);
    writer.write_null_symbol();
    for symbol in &symbols {
        writer.write_symbol(symbol);
    }
    writer.write_strtab();
    writer.write_shstrtab();

    writer.write_null_section_header();
    writer.write_dynsym_section_header(dynsym, 1);
    writer.write_dynstr_section_header(dynstr);
    writer.write_section_header(&SectionHeader {
        name: Some(rela_name),
        sh_type: elf::SHT_RELA,
        sh_flags: elf::SHF_ALLOC.into(),
        sh_addr: rela,
        sh_offset: rela,
        sh_size: rela_bytes,
        sh_link: dynsym_index.0,
        sh_info: 0,
        sh_addralign: 8,
        sh_entsize: RELOCATION_BYTES,
    });
    for (_, header) in &headers[..first_writable] {
        writer.write_section_header(header);
    }
    writer.write_dynamic_section_header(dynamic + page);
    for (_, header) in &headers[first_writable..] {
        writer.write_section_header(header);
    }
    writer.write_symtab_section_header(writer.symbol_count());
    writer.write_strtab_section_header();
    writer.write_shstrtab_section_header();
    layout.fill(&mut file)?;
    unwind_index::write(&layout, &mut file);
    Ok(file)
}

/// Places `section` next in the file, and that much further on in memory. Returns its header.
fn reserve<'a, 'input: 'a>(
    writer: &mut Writer<'a>,
    section: &mut Section<'input>,
    bias: u64,
) -> SectionHeader {
    let (name, sh_type, flags) = match section.class {
        Class::Constants | Class::Imports => (".rodata", elf::SHT_PROGBITS, elf::SHF_ALLOC),
        Class::UnwindIndex => (".eh_frame_hdr", elf::SHT_PROGBITS, elf::SHF_ALLOC),
        Class::Unwind => (".eh_frame", elf::SHT_PROGBITS, elf::SHF_ALLOC),
        Class::Code => (".text", elf::SHT_PROGBITS, elf::SHF_ALLOC | elf::SHF_EXECINSTR),
        Class::Data => (".data", elf::SHT_PROGBITS, elf::SHF_ALLOC | elf::SHF_WRITE),
        Class::Zeros => (".bss", elf::SHT_NOBITS, elf::SHF_ALLOC | elf::SHF_WRITE),
        Class::Debug(name) => (name, elf::SHT_PROGBITS, 0),
    };
    section.file_offset = match sh_type {
        elf::SHT_NOBITS => (writer.reserved_len() as u64).next_multiple_of(section.alignment),
        _ => writer.reserve(section.size as usize, section.alignment as usize) as u64,
    };
    section.address = if flags == 0 { 0 } else { section.file_offset + bias };
    SectionHeader {
        name: Some(writer.add_section_name(name.as_bytes())),
        sh_type,
        sh_flags: flags.into(),
        sh_addr: section.address,
        sh_offset: section.file_offset,
        sh_size: section.size,
        sh_link: 0,
        sh_info: 0,
        sh_addralign: section.alignment,
        sh_entsize: 0,
    }
}
