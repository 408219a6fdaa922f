//! How arguments and results travel between compiled code and the runtime.
//!
//! Every function takes the context and then words in registers. It returns whether it stopped the
//! run, and leaves any result in the context, since the calling convention that preserves all
//! registers cannot return one.

use crate::exact::Int;
use crate::float::Wide;
use crate::strings::VariableId;
use crate::{Context, Stop};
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
    /// It may fault, and so must be told where it is called from.
    Faults,
}

/// How to call a runtime function.
#[derive(Clone, Copy, Debug)]
pub struct Signature {
    /// The words of each argument after the context.
    pub arguments: &'static [&'static [Word]],
    /// The words that it leaves in the context.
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

/// What a runtime function's body may evaluate to.
pub(super) trait Returned {
    const RESULT: &[Word];
    const CAN_STOP: bool = false;

    /// Leaves the value in `context`, and says whether the run has stopped.
    fn deliver(self, context: &mut Context) -> bool;
}

macro_rules! values {
    ($($type:ty: $words:expr, |$value:pat_param| $bits:expr;)*) => {$(
        impl Passed for $type {
            const WORDS: &[Word] = &$words;
        }

        impl Returned for $type {
            const RESULT: &[Word] = &$words;

            fn deliver(self, context: &mut Context) -> bool {
                let $value = self;
                let bits: &[u64] = &$bits;
                context.mailbox.result[..bits.len()].copy_from_slice(bits);
                false
            }
        }
    )*};
}

values! {
    (): [], |()| [];
    i64: [Word::Integer], |value| [value as u64];
    f64: [Word::Float], |value| [value.to_bits()];
    Int: [Word::Integer], |value| [value.to_word() as u64];
    Wide: [Word::Wide], |Wide(words)| words;
    VariableId: [Word::Integer], |VariableId(index)| [index as u64];
}

impl<T: Returned> Returned for Result<T, Stop> {
    const RESULT: &'static [Word] = T::RESULT;
    const CAN_STOP: bool = true;

    fn deliver(self, context: &mut Context) -> bool {
        match self {
            Ok(value) => value.deliver(context),
            Err(stop) => {
                context.stop = Some(stop);
                true
            }
        }
    }
}
