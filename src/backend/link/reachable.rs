//! Symbol resolution and garbage collection, as one walk from the entry point.
//!
//! A section becomes a piece when a relocation of another piece first names it, so nothing that is
//! dead is even read. The runtime has a section for each function.

use super::relocation::{Field, Formula, Relocation, Via};
use super::{Class, Contents, DebugInfo, LinkError, Location, Piece, PieceId, Symbol};
use alphac_runtime::abi::{BUILTIN_PREFIX, ENTRY_SYMBOL};
use object::read::archive::ArchiveFile;
use object::{
    File, Object, ObjectSection, ObjectSymbol, RelocationTarget, SectionIndex, SectionKind,
    SymbolIndex, SymbolKind,
};
use rustc_hash::FxHashMap;

/// Which input something is in: the program, or else a member of the runtime.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct Input(usize);

const PROGRAM: Input = Input(0);

struct Walk<'a, 'files> {
    files: &'files [File<'a>],
    globals: FxHashMap<&'a [u8], (Input, SymbolIndex)>,
    pieces: Vec<Piece<'a>>,
    kept: FxHashMap<(Input, SectionIndex), PieceId>,
    constants: FxHashMap<&'a [u8], PieceId>,
    /// The pieces whose relocations have yet to be read.
    worklist: Vec<(Input, SectionIndex, PieceId)>,
    /// The global offset table: for each target, the slot that holds its address.
    slots: FxHashMap<Location, Location>,
    imports: Vec<(&'a [u8], Location)>,
}

pub(super) fn collect<'a>(
    object: &'a [u8],
    runtime: &'a [u8],
    debug_info: DebugInfo,
) -> Result<Contents<'a>, LinkError> {
    let mut files = vec![File::parse(object)?];
    for member in ArchiveFile::parse(runtime)?.members() {
        files.push(File::parse(member?.data(runtime)?)?);
    }
    let kind = |file: &File| (file.format(), file.architecture());
    if files.iter().any(|file| kind(file) != kind(&files[0])) {
        return Err(LinkError::WrongMachine);
    }
    let inputs = || (0..).map(Input).zip(&files);

    let mut globals = FxHashMap::default();
    for (input, file) in inputs() {
        for symbol in file.symbols().filter(|it| it.is_global() && !it.is_undefined()) {
            // A weak definition in COFF is an alias, of a symbol that has the section.
            let defined = match file {
                File::Coff(coff) if symbol.is_weak() => {
                    coff.coff_symbol_table().aux_weak_external(symbol.index())?.default_symbol()
                }
                _ => symbol.index(),
            };
            if file.symbol_by_index(defined)?.section_index().is_some() {
                globals.entry(symbol.name_bytes()?).or_insert((input, defined));
            }
        }
    }
    let mut walk = Walk {
        files: &files,
        globals,
        pieces: Vec::new(),
        kept: FxHashMap::default(),
        constants: FxHashMap::default(),
        worklist: Vec::new(),
        slots: FxHashMap::default(),
        imports: Vec::new(),
    };

    let entry = walk.global(ENTRY_SYMBOL.as_bytes())?;
    for (input, file) in inputs().filter(|_| debug_info == DebugInfo::Kept) {
        for section in file.sections() {
            let name = section.name()?;
            if name == ".eh_frame" || name.starts_with(".debug_") && input == PROGRAM {
                walk.keep(input, section.index())?;
            }
        }
    }
    while let Some((input, section, piece)) = walk.worklist.pop() {
        walk.pieces[piece.0].relocations = walk.relocations(input, section, piece)?;
    }

    let mut symbols = Vec::new();
    for (input, file) in inputs().filter(|_| debug_info == DebugInfo::Kept) {
        for symbol in file.symbols() {
            let name = symbol.name_bytes()?;
            if let Some(&piece) = symbol.section_index().and_then(|it| walk.kept.get(&(input, it)))
                && matches!(symbol.kind(), SymbolKind::Text | SymbolKind::Data)
                && !name.starts_with(b".")
            {
                let location = Location { piece, offset: symbol.address() };
                symbols.push(Symbol { name, location, size: symbol.size() });
            }
        }
    }
    let imports = walk.imports.into_iter().map(|(name, _)| name).collect();
    Ok(Contents { pieces: walk.pieces, entry, imports, symbols })
}

impl<'a> Walk<'a, '_> {
    /// The piece of a section, which is kept from now on.
    fn keep(&mut self, input: Input, index: SectionIndex) -> Result<PieceId, LinkError> {
        if let Some(&piece) = self.kept.get(&(input, index)) {
            return Ok(piece);
        }
        let section = self.files[input.0].section_by_index(index)?;
        let class = match (section.name()?, section.kind()) {
            (".eh_frame", _) => Class::Unwind,
            (name, _) if name.starts_with(".debug_") => Class::Debug(name),
            (_, SectionKind::Text) => Class::Code,
            (_, SectionKind::ReadOnlyData | SectionKind::ReadOnlyString) => Class::Constants,
            (_, SectionKind::Data) => Class::Data,
            (_, SectionKind::UninitializedData) => Class::Zeros,
            (name, _) => return Err(LinkError::UnknownSection(name.into())),
        };
        // Padding between two tables of unwind information would read as the end of both.
        let alignment = if class == Class::Unwind { 4 } else { section.align().max(1) };
        let (bytes, size) = (section.data()?, section.size());
        let piece = PieceId(self.pieces.len());
        self.pieces.push(Piece { class, bytes, size, alignment, relocations: Vec::new() });
        self.kept.insert((input, index), piece);
        self.worklist.push((input, index, piece));
        Ok(piece)
    }

    /// What a symbol of `input` stands for. Its own definition comes first, so the copies of a
    /// constant that several inputs define do not clash.
    fn resolve(&mut self, input: Input, index: SymbolIndex) -> Result<Location, LinkError> {
        let file = &self.files[input.0];
        let symbol = file.symbol_by_index(index)?;
        let Some(section) = symbol.section_index() else {
            return self.global(symbol.name_bytes()?);
        };
        // The small constants of all functions share a few sections, so each is taken out alone.
        let pool = file.section_by_index(section)?;
        let entry_size = pool.name()?.strip_prefix(".rodata.cst").and_then(|it| it.parse().ok());
        if let Some(size) = entry_size.filter(|_| symbol.kind() != SymbolKind::Section) {
            let bytes = pool.data_range(symbol.address(), size)?.ok_or(LinkError::OutOfRange)?;
            let piece = *self.constants.entry(bytes).or_insert_with(|| {
                let (class, relocations) = (Class::Constants, Vec::new());
                self.pieces.push(Piece { class, bytes, size, alignment: size, relocations });
                PieceId(self.pieces.len() - 1)
            });
            return Ok(Location { piece, offset: 0 });
        }
        Ok(Location { piece: self.keep(input, section)?, offset: symbol.address() })
    }

    /// What `name` stands for: a definition, else the runtime's stand-in, else an import.
    fn global(&mut self, name: &'a [u8]) -> Result<Location, LinkError> {
        let builtin = || self.globals.get(&*[BUILTIN_PREFIX.as_bytes(), name].concat());
        if let Some(&(input, index)) = self.globals.get(name).or_else(builtin) {
            return self.resolve(input, index);
        }
        let undefined = || LinkError::Undefined(String::from_utf8_lossy(name).into());
        let function = name.strip_prefix(b"__imp_").ok_or_else(undefined)?;
        if let Some(&(_, slot)) = self.imports.iter().find(|&&(known, _)| known == function) {
            return Ok(slot);
        }
        let slot = self.add_slot(Class::Imports, Vec::new());
        self.imports.push((function, slot));
        Ok(slot)
    }

    /// Adds room for one address.
    fn add_slot(&mut self, class: Class<'a>, relocations: Vec<Relocation>) -> Location {
        self.pieces.push(Piece { class, bytes: &[], size: 8, alignment: 8, relocations });
        Location { piece: PieceId(self.pieces.len() - 1), offset: 0 }
    }

    /// The relocations of the section that has become `piece`, with their targets kept.
    fn relocations(
        &mut self,
        input: Input,
        index: SectionIndex,
        piece: PieceId,
    ) -> Result<Vec<Relocation>, LinkError> {
        let file = &self.files[input.0];
        let section = file.section_by_index(index)?;
        let unknown = |kind| LinkError::UnknownRelocation {
            kind,
            section: section.name().unwrap_or_default().into(),
        };
        let mut relocations = Vec::new();
        let mut low_halves = Vec::new();
        for (offset, found) in section.relocations() {
            let (formula, field, via) =
                super::relocation::decode(file.architecture(), &found).map_err(unknown)?;
            let RelocationTarget::Symbol(symbol) = found.target() else { continue };
            let mut target = self.resolve(input, symbol)?;
            let mut addend = found.addend();
            if found.has_implicit_addend() {
                addend += field.implicit_addend(self.pieces[piece.0].bytes, offset)?;
            }
            match via {
                Via::Nothing => {}
                Via::HighHalf => low_halves.push(relocations.len()),
                Via::Slot if self.slots.contains_key(&target) => target = self.slots[&target],
                Via::Slot => {
                    let (formula, field) = (Formula::Absolute, Field::Bits(64));
                    let address = Relocation { offset: 0, formula, field, target, addend: 0 };
                    let slot = self.add_slot(Class::Data, vec![address]);
                    self.slots.insert(std::mem::replace(&mut target, slot), slot);
                }
            }
            relocations.push(Relocation { offset, formula, field, target, addend });
        }

        // A low half names the instruction of its high half, and completes that one's distance.
        let high_halves: FxHashMap<_, _> = (relocations.iter().copied())
            .filter(|high| high.field == Field::RiscvHigh)
            .map(|high| (Location { piece, offset: high.offset }, high))
            .collect();
        for index in low_halves {
            let low = &mut relocations[index];
            let high = high_halves.get(&low.target);
            let high = high.ok_or_else(|| unknown("a low half with no high one".into()))?;
            low.target = high.target;
            low.addend = high.addend + low.offset.wrapping_sub(high.offset) as i64;
        }
        Ok(relocations)
    }
}
