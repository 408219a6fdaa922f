//! A Windows console executable, which imports from `kernel32.dll` alone.

use super::layout::Layout;
use super::{Class, LinkError};
use object::write::pe::{NtHeaders, Writer};
use object::{pe, pod};

/// Where it would like to be. Windows chooses a random address instead.
const IMAGE_BASE: u64 = 0x1_4000_0000;

pub(super) fn write(mut layout: Layout) -> Result<Vec<u8>, LinkError> {
    if layout.sections.iter().map(|section| section.size).sum::<u64>() > i32::MAX as u64 {
        return Err(LinkError::OutOfRange);
    }
    let stored = layout.stored_addresses();
    let imports = &layout.contents.imports;
    // Long names are kept after the table of symbols.
    let mut strings = Strings::default();
    let mut file = Vec::new();
    let mut writer = Writer::new(true, 4 << 10, 512, &mut file);

    writer.reserve_dos_header_and_stub();
    writer.reserve_nt_headers(pe::IMAGE_NUMBEROF_DIRECTORY_ENTRIES);
    writer.reserve_section_headers(layout.sections.len() as u16 + 1);
    let mut import_table = (0, Vec::new());
    for section in &mut layout.sections {
        let data = pe::IMAGE_SCN_CNT_INITIALIZED_DATA;
        let (name, flags) = match section.class {
            Class::Constants | Class::UnwindIndex | Class::Unwind => (".rdata", data),
            Class::Code => (".text", pe::IMAGE_SCN_CNT_CODE | pe::IMAGE_SCN_MEM_EXECUTE),
            Class::Imports => (".idata", data | pe::IMAGE_SCN_MEM_WRITE),
            Class::Data => (".data", data | pe::IMAGE_SCN_MEM_WRITE),
            Class::Zeros => {
                (".bss", pe::IMAGE_SCN_CNT_UNINITIALIZED_DATA | pe::IMAGE_SCN_MEM_WRITE)
            }
            Class::Debug(name) => (name, data | pe::IMAGE_SCN_MEM_DISCARDABLE),
        };
        let mut size = section.size as u32;
        if section.class == Class::Imports {
            let table = imports_at(writer.virtual_len(), imports, &mut writer);
            size = table.len() as u32;
            import_table = (writer.reserved_len() as usize, table);
        }
        let in_file = if section.class == Class::Zeros { 0 } else { size };
        let name = padded(name.as_bytes()).unwrap_or_else(|| {
            padded(format!("/{}", strings.add(name.as_bytes())).as_bytes()).expect("it is short")
        });
        let range = writer.reserve_section(name, flags | pe::IMAGE_SCN_MEM_READ, size, in_file);
        section.address = IMAGE_BASE + u64::from(range.virtual_address);
        section.file_offset = range.file_offset.into();
    }
    let relative = |location| (layout.address(location) - IMAGE_BASE) as u32;
    for &(location, _) in &stored {
        writer.add_reloc(relative(location), pe::IMAGE_REL_BASED_DIR64);
    }
    writer.reserve_reloc_section();

    writer.write_dos_header_and_stub()?;
    writer.write_nt_headers(NtHeaders {
        machine: pe::IMAGE_FILE_MACHINE_AMD64,
        time_date_stamp: 0,
        characteristics: pe::IMAGE_FILE_EXECUTABLE_IMAGE | pe::IMAGE_FILE_LARGE_ADDRESS_AWARE,
        major_linker_version: 0,
        minor_linker_version: 0,
        address_of_entry_point: relative(layout.contents.entry),
        image_base: IMAGE_BASE,
        major_operating_system_version: 6,
        minor_operating_system_version: 0,
        major_image_version: 0,
        minor_image_version: 0,
        major_subsystem_version: 6,
        minor_subsystem_version: 0,
        subsystem: pe::IMAGE_SUBSYSTEM_WINDOWS_CUI,
        dll_characteristics: pe::IMAGE_DLLCHARACTERISTICS_HIGH_ENTROPY_VA
            | pe::IMAGE_DLLCHARACTERISTICS_DYNAMIC_BASE
            | pe::IMAGE_DLLCHARACTERISTICS_NX_COMPAT
            | pe::IMAGE_DLLCHARACTERISTICS_TERMINAL_SERVER_AWARE,
        size_of_stack_reserve: 8 << 20,
        size_of_stack_commit: 4 << 10,
        size_of_heap_reserve: 1 << 20,
        size_of_heap_commit: 4 << 10,
    });
    writer.write_section_headers();
    writer.write_reloc_section();
    let header_at = writer.nt_headers_offset() as usize;
    layout.fill(&mut file)?;
    file[import_table.0..][..import_table.1.len()].copy_from_slice(&import_table.1);

    // For debuggers, the table of symbols follows the sections.
    let symbols = &layout.contents.symbols;
    if !symbols.is_empty() {
        let end = file.len() as u32;
        let (headers, _) = pod::from_bytes_mut::<pe::ImageNtHeaders64>(&mut file[header_at..])
            .expect("they were just written");
        headers.file_header.pointer_to_symbol_table = end.into();
        headers.file_header.number_of_symbols = (symbols.len() as u32).into();
        for symbol in symbols {
            let (section, offset) = layout.place(symbol.location);
            let is_code = layout.sections[section].class == Class::Code;
            let kind =
                if is_code { pe::IMAGE_SYM_DTYPE_FUNCTION } else { pe::IMAGE_SYM_DTYPE_NULL };
            file.extend(pod::bytes_of(&pe::ImageSymbol {
                name: (u64::from(strings.add(symbol.name)) << 32).to_le_bytes(),
                value: (offset as u32).into(),
                section_number: (section as u16 + 1).into(),
                typ: (kind << pe::IMAGE_SYM_DTYPE_SHIFT).into(),
                storage_class: pe::IMAGE_SYM_CLASS_EXTERNAL,
                number_of_aux_symbols: 0,
            }));
        }
        file.extend(strings.next_offset().to_le_bytes());
        file.extend(strings.0);
    }
    Ok(file)
}

/// The section of imports, for the address `start`. It begins with the slots that the code calls
/// through, and has the same list again, the library's descriptor, and the names.
fn imports_at(start: u32, functions: &[&[u8]], writer: &mut Writer) -> Vec<u8> {
    // Each list ends in an entry of zeros.
    let list_bytes = 8 * (functions.len() as u32 + 1);
    let descriptors = start + 2 * list_bytes;
    let descriptor_bytes = size_of::<pe::ImageImportDescriptor>() as u32;
    let names_start = descriptors + 2 * descriptor_bytes;
    writer.set_data_directory(pe::IMAGE_DIRECTORY_ENTRY_IAT, start, list_bytes);
    writer.set_data_directory(pe::IMAGE_DIRECTORY_ENTRY_IMPORT, descriptors, 2 * descriptor_bytes);

    let mut list = Vec::new();
    let mut names = b"kernel32.dll\0".to_vec();
    for &function in functions {
        // A name is aligned, and follows a hint that may be 0.
        names.resize(names.len().next_multiple_of(2), 0);
        list.extend((u64::from(names_start) + names.len() as u64).to_le_bytes());
        names.extend([b"\0\0", function, b"\0"].concat());
    }
    list.resize(list_bytes as usize, 0);
    let descriptor = pe::ImageImportDescriptor {
        original_first_thunk: (start + list_bytes).into(),
        time_date_stamp: 0.into(),
        forwarder_chain: 0.into(),
        name: names_start.into(),
        first_thunk: start.into(),
    };
    [&list, &list, pod::bytes_of(&descriptor), &vec![0; descriptor_bytes as usize], &names].concat()
}

/// A name as a section's header has it, if it fits.
fn padded(name: &[u8]) -> Option<[u8; 8]> {
    let mut field = [0; 8];
    field.get_mut(..name.len())?.copy_from_slice(name);
    Some(field)
}

/// COFF's table of strings, without the size that it starts with.
#[derive(Default)]
struct Strings(Vec<u8>);

impl Strings {
    fn next_offset(&self) -> u32 {
        (size_of::<u32>() + self.0.len()) as u32
    }

    fn add(&mut self, name: &[u8]) -> u32 {
        let offset = self.next_offset();
        self.0.extend(name.iter().chain(&[0]));
        offset
    }
}
