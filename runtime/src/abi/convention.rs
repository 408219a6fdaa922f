//! How arguments and results travel between compiled code and the runtime.
//!
//! Every function takes the context and then words in registers, and returns its result in
//! registers. One that stops the run does not return at all, but leaves the compiled code.

use super::FINISHED;
use crate::exact::Int;
use crate::float::Wide;
use crate::strings::VariableId;
use crate::{Context, Position, Stop, platform};
use core::marker::PhantomData;
use core::ops::Deref;

/// A value as compiled code has it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Word {
    /// A 64-bit integer or pointer.
    Integer,
    /// A 64-bit float.
    Float,
    /// An 80-bit float, which is passed as two integers.
    Wide,
}

/// Something that a runtime function does besides computing its result.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Effect {
    /// It reads or writes, and so moves the cursors of the streams.
    Streams,
    /// It uses or changes the queue or the tape.
    Cells,
    /// It reads the program's frame.
    Frame,
    /// It uses or changes state that compiled code never touches, such as strings.
    Hidden,
    /// It may collect big integers.
    Collects,
    /// It may fault, and so its last argument says where it is called from.
    Faults,
}

/// How to call a runtime function.
#[derive(Clone, Copy, Debug)]
pub struct Signature {
    /// The words of each argument after the context.
    pub arguments: &'static [&'static [Word]],
    /// The words that it returns.
    pub result: &'static [Word],
    /// Whether it can stop the run.
    pub can_stop: bool,
    /// What else it does.
    pub effects: &'static [Effect],
}

impl Signature {
    /// Whether the function has `effect`.
    pub fn has(self, effect: Effect) -> bool {
        self.effects.contains(&effect)
    }
}

/// A type that compiled code's calling convention passes, on each target, as these words.
pub(super) trait Passed {
    const WORDS: &[Word];
}

/// A pointer and a length from compiled code, valid for the call that they are passed to.
#[repr(C)]
pub(super) struct Slice<'call, T> {
    start: *const T,
    length: usize,
    lifetime: PhantomData<&'call [T]>,
}

impl<T> Deref for Slice<'_, T> {
    type Target = [T];

    fn deref(&self) -> &[T] {
        // SAFETY: only compiled code makes a `Slice`, of its constants or frame, which stay put
        // during the call.
        unsafe { core::slice::from_raw_parts(self.start, self.length) }
    }
}

impl<T> Passed for Slice<'_, T> {
    const WORDS: &'static [Word] = &[Word::Integer; 2];
}

/// The instruction that a call is made for. See [`Position::to_word`].
#[repr(transparent)]
pub(super) struct Site(u64);

impl Site {
    /// Places any fault of `result` here.
    pub fn blame<T>(self, result: Result<T, Stop>) -> Result<T, Stop> {
        result.map_err(|stop| stop.at(Position::from_word(self.0)))
    }
}

/// What a runtime function's body may evaluate to.
pub(super) trait Returned {
    /// What compiled code gets of it.
    type Value: Passed;
    const CAN_STOP: bool = false;

    /// Gives up the value, or else stops the run.
    ///
    /// # Safety
    ///
    /// Compiled code must have called the caller, which must have nothing left to drop.
    unsafe fn deliver(self, context: &mut Context) -> Self::Value;
}

macro_rules! values {
    ($($type:ty: $words:expr;)*) => {$(
        impl Passed for $type {
            const WORDS: &[Word] = &$words;
        }

        impl Returned for $type {
            type Value = Self;

            unsafe fn deliver(self, _: &mut Context) -> Self {
                self
            }
        }
    )*};
}

values! {
    (): [];
    i64: [Word::Integer];
    f64: [Word::Float];
    Int: [Word::Integer];
    Wide: [Word::Wide];
    VariableId: [Word::Integer];
    Site: [Word::Integer];
}

impl<T: Passed> Returned for Result<T, Stop> {
    type Value = T;
    const CAN_STOP: bool = true;

    unsafe fn deliver(self, context: &mut Context) -> T {
        match self {
            Ok(value) => value,
            Err(stop) => {
                context.stop = Some(stop);
                // SAFETY: only `drive` calls compiled code, and that has nothing to drop.
                unsafe { platform::leave(context, FINISHED) }
            }
        }
    }
}
