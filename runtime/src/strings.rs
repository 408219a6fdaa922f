//! Byte strings, one for each of a program's variables. A short change that fits the room which a
//! string has is made in place, with no call.

use crate::memory::{SHORT_BYTES, SPARE_BYTES, copy_short};
use crate::stop::quoted;
use crate::streams::is_space;
use crate::{Context, Stop, float};
use alloc::format;
use alloc::vec::Vec;
use core::mem;

/// A variable, numbered from 0 in byte order of name.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
#[repr(transparent)]
pub struct VariableId(pub usize);

/// What a variable holds.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[repr(u8)]
pub enum Tag {
    /// Nothing yet. Zeroed memory reads as this.
    Unset = 0,
    /// A number.
    Number = 1,
    /// The string with the variable's id.
    Text = 2,
}

/// A variable as compiled code keeps it in memory.
#[repr(C)]
pub struct Variable {
    /// The bits of its number, which takes both words only under `--compat`.
    pub number: [u64; 2],
    /// What it holds.
    pub tag: Tag,
    /// The end of its string.
    pub tail: Tail,
}

/// Up to 8 bytes at the end of a string, which compiled code keeps out of the context.
#[derive(Clone, Copy)]
#[repr(C)]
pub struct Tail {
    /// The bytes, with the last lowest.
    pub bytes: i64,
    /// How many bits those are, plus [`HAS_HEAD`] if the context's string comes before them.
    pub size: i64,
}

/// See [`Tail::size`]. The bits of two tails add up to less.
pub const HAS_HEAD: i64 = 256;

impl Tail {
    /// The digits of `value`, if it is whole and they fit. Put together in a register, they can be
    /// read at once; bytes that were stored one by one could not.
    fn of_number(value: f64) -> Option<Tail> {
        let mut rest =
            float::as_whole(value).filter(|whole| (0..100_000_000).contains(whole))? as u32;
        let mut tail = Tail { bytes: 0, size: 0 };
        while rest > 0 || tail.size == 0 {
            tail.bytes |= i64::from(u32::from(b'0') + rest % 10) << tail.size;
            (rest, tail.size) = (rest / 10, tail.size + 8);
        }
        Some(tail)
    }

    /// Calls `take` with its bytes.
    #[inline(always)]
    fn with_bytes<T>(self, take: impl FnOnce(&[u8]) -> T) -> T {
        let bits = self.size as u8;
        take(
            &self.bytes.wrapping_shl(64u8.wrapping_sub(bits).into()).to_be_bytes()
                [..usize::from(bits / 8).min(8)],
        )
    }
}

/// What stays of a string that is given a new end.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Keep {
    /// It is replaced.
    Nothing,
    /// It is added to.
    All,
}

/// Gives `string` a short `end` if it has room for that, and says whether it had.
#[inline(always)]
fn put_in_place(string: &mut Vec<u8>, keep: Keep, end: &[u8]) -> bool {
    let start = match keep {
        Keep::All => string.len(),
        Keep::Nothing if string.capacity() <= SPARE_BYTES => 0,
        Keep::Nothing => return false,
    };
    if end.len() > SHORT_BYTES || end.len() > string.capacity() - start {
        return false;
    }
    // SAFETY: the end is short and within the capacity, and the bytes before it are initialised.
    unsafe {
        copy_short(end, string.as_mut_ptr().add(start));
        string.set_len(start + end.len());
    }
    true
}

impl Context<'_> {
    /// The string of `variable`.
    pub fn string(&self, variable: VariableId) -> &[u8] {
        self.strings.get(variable.0).map_or(&[], Vec::as_slice)
    }

    /// Lets `change` work on the string of `variable`.
    #[inline(never)]
    fn change_string(
        &mut self,
        variable: VariableId,
        keep: Keep,
        change: impl FnOnce(&mut Self, &mut Vec<u8>) -> Result<(), Stop>,
    ) -> Result<(), Stop> {
        if self.strings.len() <= variable.0 {
            self.strings.resize_with(variable.0 + 1, Vec::new);
        }
        let mut string = mem::take(&mut self.strings[variable.0]);
        if keep == Keep::Nothing {
            self.memory.clear(&mut string);
        }
        let changed = change(self, &mut string);
        self.strings[variable.0] = string;
        changed
    }

    /// Gives the string of `variable` the end `bytes`.
    #[inline(always)]
    pub fn put_bytes(
        &mut self,
        variable: VariableId,
        keep: Keep,
        bytes: &[u8],
    ) -> Result<(), Stop> {
        if self.strings.get_mut(variable.0).is_some_and(|string| put_in_place(string, keep, bytes))
        {
            return Ok(());
        }
        self.change_string(variable, keep, |context, string| {
            Ok(context.memory.append(string, bytes)?)
        })
    }

    /// Gives the string of `to` that of `from` as its end. They may be the same.
    #[inline(always)]
    pub fn put_string(&mut self, to: VariableId, keep: Keep, from: VariableId) -> Result<(), Stop> {
        if let Ok([string, more]) = self.strings.get_disjoint_mut([to.0, from.0])
            && put_in_place(string, keep, more)
        {
            return Ok(());
        }
        if to == from && keep == Keep::Nothing {
            return Ok(());
        }
        self.change_string(to, keep, move |context, string| {
            if to != from {
                let more = context.strings.get(from.0).map_or(&[][..], Vec::as_slice);
                return Ok(context.memory.append(string, more)?);
            }
            context.memory.reserve(string, string.len())?;
            string.extend_from_within(..);
            Ok(())
        })
    }

    /// Gives the string of `variable` what a program prints for `value` as its end.
    pub fn put_float(&mut self, variable: VariableId, keep: Keep, value: f64) -> Result<(), Stop> {
        match Tail::of_number(value) {
            Some(tail) => tail.with_bytes(|digits| self.put_bytes(variable, keep, digits)),
            None => self.put_bytes(variable, keep, float::format(value).as_bytes()),
        }
    }

    /// The number that the longest prefix of the string of `variable` spells, after any white
    /// space.
    pub fn leading_number(&self, variable: VariableId) -> Result<f64, Stop> {
        let text = self.string(variable);
        let start = text.iter().position(|&byte| !is_space(byte)).unwrap_or(text.len());
        float::parse_prefix(&text[start..])
            .ok_or_else(|| Stop::fault(format!("{} does not start with a number", quoted(text))))
    }

    /// Reads the next line into `variable`.
    pub fn read_line(&mut self, variable: VariableId) -> Result<(), Stop> {
        self.change_string(variable, Keep::Nothing, |context, line| {
            context.streams.read_line(line, &mut context.memory)
        })
    }

    /// Reads the next word into `variable`.
    pub fn read_word(&mut self, variable: VariableId) -> Result<(), Stop> {
        self.change_string(variable, Keep::Nothing, |context, word| {
            context.streams.read_word(word, &mut context.memory, |_| Ok(()))
        })
    }

    /// Writes the string of `variable`.
    pub fn write_string(&mut self, variable: VariableId) -> Result<(), Stop> {
        self.streams.write(self.strings.get(variable.0).map_or(&[], Vec::as_slice))
    }

    /// Makes the string of `variable` whole again, from its `tail` and any head.
    #[inline(always)]
    pub(crate) fn flush_tail(&mut self, variable: VariableId, tail: Tail) -> Result<(), Stop> {
        let keep = if tail.size >= HAS_HEAD { Keep::All } else { Keep::Nothing };
        tail.with_bytes(|bytes| self.put_bytes(variable, keep, bytes))
    }

    /// Writes any head of `variable`, and then its `tail`.
    pub(crate) fn write_with_tail(&mut self, variable: VariableId, tail: Tail) -> Result<(), Stop> {
        if tail.size >= HAS_HEAD {
            self.write_string(variable)?;
        }
        tail.with_bytes(|bytes| if bytes.is_empty() { Ok(()) } else { self.write(bytes) })
    }

    /// Writes a line for each variable that is set. `names` has a name for each, separated by
    /// spaces.
    pub(crate) fn list_variables(
        &mut self,
        names: &[u8],
        variables: &[Variable],
        write_number: impl Fn(&mut Self, [u64; 2]) -> Result<(), Stop>,
    ) -> Result<(), Stop> {
        let named = names.split(|&byte| byte == b' ').zip(variables).enumerate();
        for (index, (name, variable)) in
            named.filter(|(_, (_, variable))| variable.tag != Tag::Unset)
        {
            self.write(name)?;
            self.write(b" = ")?;
            if variable.tag == Tag::Number {
                write_number(self, variable.number)?;
            } else {
                self.write(b"\"")?;
                self.write_with_tail(VariableId(index), variable.tail)?;
                self.write(b"\"")?;
            }
            self.write(b"\n")?;
        }
        Ok(())
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::test_host::with_context;

    #[test]
    fn a_number_is_spelt_alike_on_both_sides_of_eight_digits() {
        with_context(b"", |context| {
            let variable = VariableId(0);
            for value in [0.0, -0.0, 10.0, 99_999_999.0, 100_000_000.0, -7.0, 0.5] {
                context.put_float(variable, Keep::All, value).unwrap();
            }
            assert_eq!(context.string(variable), b"001099999999100000000-70.5");
        });
    }
}
