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

/// Takes an argument from the words at `next`, and moves that on.
///
/// # Safety
///
/// They must be one, as compiled code would pass it. On a 64-bit machine that is also how it lies
/// in memory.
pub(super) unsafe fn take<T: Passed>(next: &mut *const i64) -> T {
    let start = core::mem::replace(next, next.wrapping_add(size_of::<T>() / size_of::<i64>()));
    // SAFETY: the caller says so.
    unsafe { start.cast::<T>().read() }
}

/// The words of a result.
pub(super) fn words<T: Passed>(result: T) -> [i64; 2] {
    let mut words = [0; 2];
    const { assert!(size_of::<T>() <= size_of::<[i64; 2]>()) };
    // SAFETY: it fits, and has no padding.
    unsafe { words.as_mut_ptr().cast::<T>().write_unaligned(result) };
    words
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
pub(super) trait Returned: Sized {
    /// What compiled code gets of it.
    type Value: Passed;
    const CAN_STOP: bool = false;

    fn into_result(self) -> Result<Self::Value, Stop>;

    /// Gives up the value, or else stops the run.
    ///
    /// # Safety
    ///
    /// Compiled code must have called the caller, which must have nothing left to drop.
    #[inline(always)]
    unsafe fn deliver(self, context: &mut Context) -> Self::Value {
        self.into_result().unwrap_or_else(|stop| {
            context.stop = Some(stop);
            // SAFETY: only `enter` calls compiled code, and that has nothing to drop.
            unsafe { platform::leave(context, FINISHED) }
        })
    }
}

macro_rules! values {
    ($($type:ty: $words:expr;)*) => {$(
        impl Passed for $type {
            const WORDS: &[Word] = &$words;
        }

        impl Returned for $type {
            type Value = Self;

            fn into_result(self) -> Result<Self, Stop> {
                Ok(self)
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

    fn into_result(self) -> Self {
        self
    }
}
