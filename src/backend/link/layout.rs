//! Joining pieces into sections, and copying them into the file once a format has placed those.

use super::relocation::{Field, Formula, Relocation};
use super::{Class, Contents, LinkError, Location, Piece, PieceId};

/// All the pieces of one class.
pub(super) struct Section<'a> {
    pub class: Class<'a>,
    pub size: u64,
    pub alignment: u64,
    /// These two are for the format to choose.
    pub address: u64,
    pub file_offset: u64,
}

pub(super) struct Layout<'a> {
    pub contents: Contents<'a>,
    /// In the order of their classes. None is empty.
    pub sections: Vec<Section<'a>>,
    /// For each piece, the index of its section and its offset in that.
    places: Vec<(usize, u64)>,
}

impl<'a> Layout<'a> {
    /// Within each section the pieces keep their `order`.
    pub fn new(contents: Contents<'a>, mut order: Vec<PieceId>) -> Self {
        let pieces = &contents.pieces;
        order.sort_by_key(|piece| pieces[piece.0].class);
        let mut sections = Vec::new();
        let mut places = vec![(0, 0); pieces.len()];
        for members in order.chunk_by(|a, b| pieces[a.0].class == pieces[b.0].class) {
            let class = pieces[members[0].0].class;
            let mut section = Section { class, size: 0, alignment: 1, address: 0, file_offset: 0 };
            for &PieceId(index) in members {
                let offset = section.size.next_multiple_of(pieces[index].alignment);
                places[index] = (sections.len(), offset);
                section.size = offset + pieces[index].size;
                section.alignment = section.alignment.max(pieces[index].alignment);
            }
            section.size = section.size.max(1);
            sections.push(section);
        }
        Layout { contents, sections, places }
    }

    pub fn section(&self, class: Class) -> Option<&Section<'a>> {
        self.sections.iter().find(|section| section.class == class)
    }

    /// The index of the section that `location` is in, and its offset in that.
    pub fn place(&self, location: Location) -> (usize, u64) {
        let (section, start) = self.places[location.piece.0];
        (section, start.wrapping_add(location.offset))
    }

    pub fn address(&self, location: Location) -> u64 {
        let (section, offset) = self.place(location);
        self.sections[section].address.wrapping_add(offset)
    }

    /// The address that `relocation` refers to.
    pub fn target(&self, relocation: &Relocation) -> u64 {
        self.address(relocation.target).wrapping_add_signed(relocation.addend)
    }

    /// Where whole addresses are stored in memory. They must be moved with the executable when it
    /// is loaded.
    pub fn stored_addresses(&self) -> Vec<(Location, Relocation)> {
        let mut found = Vec::new();
        for (piece, Piece { class, relocations, .. }) in
            (0..).map(PieceId).zip(&self.contents.pieces)
        {
            for &it in relocations.iter().filter(|_| !matches!(class, Class::Debug(_))) {
                if (it.formula, it.field) == (Formula::Absolute, Field::Bits(64)) {
                    found.push((Location { piece, offset: it.offset }, it));
                }
            }
        }
        found.sort_by_key(|&(location, _)| self.place(location));
        found
    }

    /// Copies each piece into `file`, which has zeros where the sections go, and relocates it.
    pub fn fill(&self, file: &mut [u8]) -> Result<(), LinkError> {
        for (piece, &(section, offset)) in self.contents.pieces.iter().zip(&self.places) {
            let section = &self.sections[section];
            if section.class == Class::Zeros {
                continue;
            }
            let bytes = &mut file[(section.file_offset + offset) as usize..][..piece.size as usize];
            bytes[..piece.bytes.len()].copy_from_slice(piece.bytes);
            for relocation @ &Relocation { field, formula, .. } in &piece.relocations {
                let held = field.read(bytes, relocation.offset)?;
                let here = section.address + offset + relocation.offset;
                let target = self.target(relocation);
                let number = match formula {
                    Formula::Absolute => target,
                    Formula::Relative => target.wrapping_sub(here),
                    Formula::PageRelative => (target & !0xfff).wrapping_sub(here & !0xfff),
                    Formula::SectionRelative => {
                        target.wrapping_sub(self.sections[self.place(relocation.target).0].address)
                    }
                    Formula::Add => held.wrapping_add(target),
                    Formula::Subtract => held.wrapping_sub(target),
                };
                field.write(bytes, relocation.offset, number as i64)?;
            }
        }
        Ok(())
    }
}
