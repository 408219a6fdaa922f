//! Byte strings, one for each of a program's variables.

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

    /// Empties the string of `variable` and lets `fill` write the new one.
    fn rewrite_string(
        &mut self,
        variable: VariableId,
        fill: impl FnOnce(&mut Self, &mut Vec<u8>) -> Result<(), Stop>,
    ) -> Result<(), Stop> {
        self.change_string(variable, |context, string| {
            context.memory.clear(string);
            fill(context, string)
        })
    }

    /// Adds `bytes` to the string of `variable`.
    pub fn append_bytes(&mut self, variable: VariableId, bytes: &[u8]) -> Result<(), Stop> {
        self.change_string(variable, |context, string| Ok(context.memory.append(string, bytes)?))
    }

    /// Adds the string of `from` to that of `to`, which may be the same.
    pub fn append_string(&mut self, to: VariableId, from: VariableId) -> Result<(), Stop> {
        self.change_string(to, |context, string| {
            if to != from {
                return Ok(context
                    .memory
                    .append(string, context.strings.get(from.0).map_or(&[], Vec::as_slice))?);
            }
            context.memory.reserve(string, string.len())?;
            string.extend_from_within(..);
            Ok(())
        })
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
    pub fn set_string(&mut self, variable: VariableId, bytes: &[u8]) -> Result<(), Stop> {
        self.rewrite_string(variable, |context, string| Ok(context.memory.append(string, bytes)?))
    }

    /// Gives `to` a copy of the string of `from`.
    pub fn copy_string(&mut self, to: VariableId, from: VariableId) -> Result<(), Stop> {
        if to == from {
            return Ok(());
        }
        self.rewrite_string(to, |context, string| {
            Ok(context
                .memory
                .append(string, context.strings.get(from.0).map_or(&[], Vec::as_slice))?)
        })
    }

    /// Reads the next line into `variable`.
    pub fn read_line(&mut self, variable: VariableId) -> Result<(), Stop> {
        self.rewrite_string(variable, |context, line| {
            context.streams.read_line(line, &mut context.memory)
        })
    }

    /// Reads the next word into `variable`.
    pub fn read_word(&mut self, variable: VariableId) -> Result<(), Stop> {
        self.rewrite_string(variable, |context, word| {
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
