//! Byte strings, one for each of a program's variables. A change that fits the room which a string
//! has is made in place, with no call.

use crate::memory::append_in_place;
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
        change: impl FnOnce(&mut Self, &mut Vec<u8>) -> Result<(), Stop>,
    ) -> Result<(), Stop> {
        if self.strings.len() <= variable.0 {
            self.strings.resize_with(variable.0 + 1, Vec::new);
        }
        let mut string = mem::take(&mut self.strings[variable.0]);
        let changed = change(self, &mut string);
        self.strings[variable.0] = string;
        changed
    }

    /// Adds `bytes` to the string of `variable`.
    #[inline(always)]
    pub fn append_bytes(&mut self, variable: VariableId, bytes: &[u8]) -> Result<(), Stop> {
        if self.strings.get_mut(variable.0).is_some_and(|string| append_in_place(string, bytes)) {
            return Ok(());
        }
        self.change_string(variable, |context, string| Ok(context.memory.append(string, bytes)?))
    }

    /// Adds the string of `from` to that of `to`, which may be the same.
    #[inline(always)]
    pub fn append_string(&mut self, to: VariableId, from: VariableId) -> Result<(), Stop> {
        if let Ok([string, more]) = self.strings.get_disjoint_mut([to.0, from.0])
            && append_in_place(string, more)
        {
            return Ok(());
        }
        self.change_string(to, move |context, string| {
            if to != from {
                let more = context.strings.get(from.0).map_or(&[][..], Vec::as_slice);
                return Ok(context.memory.append(string, more)?);
            }
            context.memory.reserve(string, string.len())?;
            string.extend_from_within(..);
            Ok(())
        })
    }

    /// Adds what a program prints for `value` to the string of `variable`.
    #[inline(always)]
    pub fn append_float(&mut self, variable: VariableId, value: f64) -> Result<(), Stop> {
        match float::as_whole(value) {
            Some(digit @ 0..10) => self.append_bytes(variable, &[b'0' + digit as u8]),
            _ => self.append_formatted(variable, value),
        }
    }

    #[inline(never)]
    fn append_formatted(&mut self, variable: VariableId, value: f64) -> Result<(), Stop> {
        self.append_bytes(variable, float::format(value).as_bytes())
    }

    /// Empties the string of `variable`.
    #[inline(always)]
    fn clear_string(&mut self, variable: VariableId) {
        if let Some(string) = self.strings.get_mut(variable.0) {
            self.memory.clear(string);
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

    /// Gives `variable` a copy of `bytes`.
    #[inline(always)]
    pub fn set_string(&mut self, variable: VariableId, bytes: &[u8]) -> Result<(), Stop> {
        self.clear_string(variable);
        self.append_bytes(variable, bytes)
    }

    /// Gives `to` a copy of the string of `from`.
    #[inline(always)]
    pub fn copy_string(&mut self, to: VariableId, from: VariableId) -> Result<(), Stop> {
        if to == from {
            return Ok(());
        }
        self.clear_string(to);
        self.append_string(to, from)
    }

    /// Reads the next line into `variable`.
    pub fn read_line(&mut self, variable: VariableId) -> Result<(), Stop> {
        self.clear_string(variable);
        self.change_string(variable, |context, line| {
            context.streams.read_line(line, &mut context.memory)
        })
    }

    /// Reads the next word into `variable`.
    pub fn read_word(&mut self, variable: VariableId) -> Result<(), Stop> {
        self.clear_string(variable);
        self.change_string(variable, |context, word| {
            context.streams.read_word(word, &mut context.memory, |_| Ok(()))
        })
    }

    /// Writes the string of `variable`.
    pub fn write_string(&mut self, variable: VariableId) -> Result<(), Stop> {
        self.streams.write(self.strings.get(variable.0).map_or(&[], Vec::as_slice))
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
                self.write_string(VariableId(index))?;
                self.write(b"\"")?;
            }
            self.write(b"\n")?;
        }
        Ok(())
    }
}
