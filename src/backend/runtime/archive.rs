//! Cutting the runtime's static library down to what it uses. `build.rs` includes this file too.
//!
//! rustc puts all of `compiler_builtins` in it: hundreds of objects and several megabytes.

use ar_archive_writer::{ArchiveKind, DEFAULT_OBJECT_READER, NewArchiveMember};
use object::read::archive::ArchiveFile;
use object::{BinaryFormat, File, Object, ObjectSection, ObjectSymbol};
use std::io::{self, Cursor};

/// `library` with only the runtime's own object, and those that it needs in turn.
pub fn pruned(library: &[u8]) -> io::Result<Vec<u8>> {
    let mut unused = members(library).map_err(io::Error::other)?;
    let mut kept = Vec::new();
    let mut wanted = vec!["rust_eh_personality"];
    // Only macOS's own linker reads its library.
    if unused.iter().any(|(_, file)| file.format() == BinaryFormat::MachO) {
        return Ok(library.into());
    }
    while let Some(name) = wanted.pop() {
        let defines = |(_, file): &(_, File)| {
            file.symbols().any(|it| it.name() == Ok(name) && it.is_global() && !it.is_undefined())
        };
        let Some(index) = unused.iter().position(defines) else { continue };
        let (bytes, file) = unused.remove(index);
        wanted.extend(file.symbols().filter(|it| it.is_undefined()).flat_map(|it| it.name()));
        // Microsoft's linker and MinGW's refuse each other's directives, and none is needed.
        let mut bytes = bytes.to_vec();
        if let Some((start, size)) = file.section_by_name(".drectve").and_then(|it| it.file_range())
        {
            bytes[start as usize..][..size as usize].fill(b' ');
        }
        kept.push(NewArchiveMember::new(
            bytes,
            &DEFAULT_OBJECT_READER,
            format!("{}.o", kept.len()),
        ));
    }
    let mut archive = Cursor::new(Vec::new());
    ar_archive_writer::write_archive_to_stream(&mut archive, &kept, ArchiveKind::Gnu, false, None)?;
    Ok(archive.into_inner())
}

/// Whether `library` is all of a runtime that defines `symbol`. A crash or a full disk may have
/// kept it from being.
pub fn defines(library: &[u8], symbol: &str) -> bool {
    // Mach-O puts an underscore before each name.
    let is_named = |name: &str| name.trim_start_matches('_') == symbol;
    members(library).is_ok_and(|members| {
        members.iter().flat_map(|(_, file)| file.symbols()).any(|it| it.name().is_ok_and(is_named))
    })
}

fn members(library: &[u8]) -> object::Result<Vec<(&[u8], File<'_>)>> {
    let mut members = Vec::new();
    for member in ArchiveFile::parse(library)?.members() {
        let bytes = member?.data(library)?;
        members.push((bytes, File::parse(bytes)?));
    }
    Ok(members)
}
