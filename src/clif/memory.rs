//! Where machine state lives.

use alphac_runtime::abi::offset;
use cranelift_codegen::cursor::FuncCursor;
use cranelift_codegen::ir::{
    self, AliasRegion, AliasRegionData, Inst, InstBuilder, MemFlagsData, Type, Value, types::I64,
};
use std::ops::{BitOr, Range};

/// A part of the state that overlaps no other. Each is one of Cranelift's alias regions.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum AliasClass {
    /// The part of the frame that has fixed addresses only.
    Variables,
    /// The cells that computed addresses reach.
    Array,
    /// The context's words for the queue or tape: its ends, and the last values popped and pushed.
    Queue,
    /// The cursors of the input and the output.
    Streams,
    /// The context's words that the runtime leaves alone while compiled code runs, such as the
    /// fuel.
    Private,
}

impl AliasClass {
    const ALL: [AliasClass; 5] = [
        AliasClass::Variables,
        AliasClass::Array,
        AliasClass::Queue,
        AliasClass::Streams,
        AliasClass::Private,
    ];

    pub(super) fn declare_all(function: &mut ir::Function) {
        for (user_id, name) in (0..).zip(["variables", "array", "queue", "streams", "private"]) {
            function
                .dfg
                .alias_regions
                .insert(AliasRegionData { user_id, description: name.into() });
        }
    }

    pub(super) fn of(flags: MemFlagsData) -> Option<AliasClass> {
        flags.alias_region().map(|region| AliasClass::ALL[region.as_u32() as usize])
    }

    pub fn flags(self) -> MemFlagsData {
        MemFlagsData::new()
            .with_notrap()
            .with_alias_region(Some(AliasRegion::from_u32(self as u32)))
    }
}

/// A set of [`AliasClass`]s.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct AliasClasses(u8);

impl AliasClasses {
    pub const NONE: AliasClasses = AliasClasses(0);
    pub const ALL: AliasClasses = AliasClasses(u8::MAX);

    pub fn contains(self, class: AliasClass) -> bool {
        self.0 & AliasClasses::from(class).0 != 0
    }
}

impl From<AliasClass> for AliasClasses {
    fn from(class: AliasClass) -> AliasClasses {
        AliasClasses(1 << class as u8)
    }
}

impl<T: Into<AliasClasses>> BitOr<T> for AliasClasses {
    type Output = AliasClasses;

    fn bitor(self, other: T) -> AliasClasses {
        AliasClasses(self.0 | other.into().0)
    }
}

impl BitOr for AliasClass {
    type Output = AliasClasses;

    fn bitor(self, other: AliasClass) -> AliasClasses {
        AliasClasses::from(self) | other
    }
}

/// The pointers that a region is given, in the order of its parameters.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Base {
    Context,
    Frame,
}

/// The shape of the zeroed memory in which a program keeps its own state.
#[derive(Clone, Debug, Default)]
pub struct Frame {
    pub bytes: usize,
    /// Where the array lies, if it is in the frame.
    pub array: Range<usize>,
    /// The unused bytes on each side of the array. A speculative access may touch them.
    pub margin: usize,
}

/// One value of the state at a fixed address.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Slot {
    class: AliasClass,
    offset: i32,
    ty: Type,
}

impl Slot {
    pub const HEAD: Slot = Slot::new(AliasClass::Queue, offset::CELLS_HEAD, I64);
    pub const TAIL: Slot = Slot::new(AliasClass::Queue, offset::CELLS_TAIL, I64);
    pub const POPPED: Slot = Slot::new(AliasClass::Queue, offset::POPPED, I64);
    pub const PUSHED: Slot = Slot::new(AliasClass::Queue, offset::PUSHED, I64);
    pub const INPUT_NEXT: Slot = Slot::new(AliasClass::Streams, offset::INPUT_NEXT, I64);
    pub const OUTPUT_NEXT: Slot = Slot::new(AliasClass::Streams, offset::OUTPUT_NEXT, I64);
    pub const FUEL: Slot = Slot::new(AliasClass::Private, offset::FUEL, I64);
    pub const SMALL_LIMIT: Slot = Slot::new(AliasClass::Private, offset::SMALL_LIMIT, I64);
    pub const SMALL_COUNT: Slot = Slot::new(AliasClass::Private, offset::SMALL_COUNT, I64);

    const fn new(class: AliasClass, offset: usize, ty: Type) -> Slot {
        Slot { class, offset: offset as i32, ty }
    }

    /// A variable in the program's frame.
    pub const fn variable(offset: usize, ty: Type) -> Slot {
        Slot::new(AliasClass::Variables, offset, ty)
    }

    /// Puts the low bytes of `value` in this variable of a `frame`.
    pub fn write(self, frame: &mut [u8], value: i128) {
        let bytes = &value.to_le_bytes()[..self.ty.bytes() as usize];
        frame[self.offset as usize..][..bytes.len()].copy_from_slice(bytes);
    }

    /// The slot in a region whose parameters are `bases`.
    pub fn at(self, bases: impl FnOnce(Base) -> Value) -> Location {
        let base =
            bases(if self.class == AliasClass::Variables { Base::Frame } else { Base::Context });
        Location { class: self.class, base, offset: self.offset, ty: self.ty }
    }
}

/// A value of the state at a constant offset from an address. Two in one alias class with one base
/// overlap only if they are equal, since no value is ever reached in parts.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Location {
    pub class: AliasClass,
    pub base: Value,
    pub offset: i32,
    pub ty: Type,
}

impl Location {
    pub fn may_alias(self, other: Location) -> bool {
        self.class == other.class && (self.base != other.base || self.offset == other.offset)
    }

    /// Whether memory must never fall behind. A signal's handler may read the output cursor at any
    /// moment.
    pub fn is_written_through(self) -> bool {
        self.class == AliasClass::Streams && self.offset == Slot::OUTPUT_NEXT.offset
    }

    /// The flags of an access that a pass makes or moves. See [`is_speculative`].
    pub fn speculative_flags(self) -> MemFlagsData {
        self.class.flags().with_aligned()
    }

    pub fn load(self, at: &mut FuncCursor) -> Value {
        at.ins().load(self.ty, self.speculative_flags(), self.base, self.offset)
    }

    pub fn store(self, value: Value, at: &mut FuncCursor) -> Inst {
        at.ins().store(self.speculative_flags(), value, self.base, self.offset)
    }
}

/// Whether an access may run before its bounds check: see `opt::analysis::dereferenceable`.
/// Cranelift has no flag to spare, and `aligned` changes no code of ours, so it stands for this.
pub(super) fn is_speculative(flags: MemFlagsData) -> bool {
    flags.aligned()
}

/// A load or a store.
#[derive(Clone, Copy, Debug)]
pub struct Access {
    pub location: Location,
    /// What is loaded or stored.
    pub value: Value,
    pub is_store: bool,
    /// See [`is_speculative`].
    pub is_speculative: bool,
}
