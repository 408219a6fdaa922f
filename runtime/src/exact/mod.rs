//! Integers that never wrap: one word each, which is either the value or a handle to a big one.

mod arithmetic;
mod heap;
mod numeral;

pub use arithmetic::Operator;
pub(crate) use heap::Heap;
pub use numeral::Numeral;
pub(crate) use numeral::{parse_digits, significant_digits};

use crate::{Context, Stop};
use alloc::borrow::Cow;
use alloc::string::{String, ToString};

/// The most bits that the magnitude of an integer may have.
pub const MAX_BITS: usize = 1 << 24;

/// An exact integer. A value in `-SMALL_LIMIT..SMALL_LIMIT` is always stored as itself, so zero has
/// one form.
///
/// Any other is a handle, from 2^62 up. That is so far from the small values that a wrapping sum
/// with a handle in it is never small, and neither is a difference with just one. Compiled code
/// thus checks only the result.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[repr(transparent)]
pub struct Int(i64);

impl Int {
    /// Zero.
    pub const ZERO: Int = Int(0);
    /// The first value too large to be stored as itself.
    pub const SMALL_LIMIT: i64 = 1 << 61;
    const FIRST_HANDLE: i64 = 1 << 62;

    /// `value` as an integer, if it is small.
    #[inline]
    pub fn small(value: i64) -> Option<Int> {
        (-Self::SMALL_LIMIT..Self::SMALL_LIMIT).contains(&value).then_some(Int(value))
    }

    /// The value, if it is small.
    #[inline]
    pub fn as_small(self) -> Option<i64> {
        (self.0 < Self::SMALL_LIMIT).then_some(self.0)
    }

    /// The word that stands for this integer in compiled code.
    pub fn to_word(self) -> i64 {
        self.0
    }

    fn handle(index: usize) -> Int {
        Int(Self::FIRST_HANDLE + index as i64)
    }

    fn heap_index(self) -> Option<usize> {
        (self.0 >= Self::FIRST_HANDLE).then(|| (self.0 - Self::FIRST_HANDLE) as usize)
    }
}

impl From<i32> for Int {
    fn from(value: i32) -> Self {
        Int(value.into())
    }
}

impl From<u32> for Int {
    fn from(value: u32) -> Self {
        Int(value.into())
    }
}

impl From<bool> for Int {
    fn from(value: bool) -> Self {
        Int(value.into())
    }
}

impl Context<'_> {
    /// `value`, or the nearest `i64` to it.
    pub fn saturate(&self, value: Int) -> i64 {
        if let Some(small) = value.as_small() {
            return small;
        }
        match i64::try_from(&*self.heap.value(value)) {
            Ok(word) => word,
            Err(_) if self.is_negative(value) => i64::MIN,
            Err(_) => i64::MAX,
        }
    }

    /// `value` in decimal.
    pub fn decimal(&self, value: Int) -> String {
        self.heap.value(value).to_string()
    }

    /// `value` in decimal, or its last digits and its size if it is so long that that would be
    /// slow.
    pub fn abridged(&self, value: Int) -> String {
        let bits = self.heap.bits(value);
        if bits <= 1024 {
            return self.decimal(value);
        }
        let sign = if self.is_negative(value) { "-" } else { "" };
        let last = (&*self.heap.value(value) % 1_000_000_000_000i64).unsigned_abs();
        alloc::format!("{sign}...{last:012} ({bits} bits)")
    }

    /// `value` in decimal, without allocating if it is small.
    #[inline]
    pub(crate) fn digits<'a>(
        &self,
        value: Int,
        buffer: &'a mut itoa::Buffer,
    ) -> Result<Cow<'a, str>, Stop> {
        if let Some(small) = value.as_small() {
            return Ok(buffer.format(small).into());
        }
        arithmetic::probe_for(self.heap.bits(value))?;
        Ok(self.decimal(value).into())
    }

    /// Writes `value` in decimal.
    pub fn write_exact(&mut self, value: Int) -> Result<(), Stop> {
        self.write(self.digits(value, &mut itoa::Buffer::new())?.as_bytes())
    }

    /// The queue from front to back, or the tape from left to right.
    pub fn cells(&self) -> &[Int] {
        self.cells.as_slice()
    }

    /// Writes the queue or tape as `[3, -2, 0]`.
    pub fn write_cells(&mut self) -> Result<(), Stop> {
        self.write(b"[")?;
        for index in 0..self.cells().len() {
            self.write(if index == 0 { b"" } else { b", " })?;
            self.write_exact(self.cells()[index])?;
        }
        self.write(b"]")
    }
}
