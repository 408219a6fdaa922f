//! Buffered input and output. Compiled code moves the cursors itself, and calls in only to refill
//! or flush.

mod input;
mod output;

pub(crate) use input::{KeptInput, is_space};

use crate::{Channel, Host};
use alloc::boxed::Box;
use core::sync::atomic::{Ordering::Release, compiler_fence};
use core::{ptr, slice};

const BUFFER_BYTES: usize = 1 << 16;

/// A buffer of `BUFFER_BYTES`, in which `start <= next <= end <= start + BUFFER_BYTES` always
/// holds.
#[repr(C)]
pub(crate) struct Window {
    pub next: *mut u8,
    pub end: *mut u8,
    start: *mut u8,
}

impl Window {
    fn new() -> Self {
        let start = Box::into_raw(alloc::vec![0u8; BUFFER_BYTES].into_boxed_slice()).cast();
        Window { next: start, end: start, start }
    }

    /// Opens the window on the buffer's first `length` bytes.
    fn reset(&mut self, length: usize) {
        self.next = self.start;
        self.end = self.start.wrapping_add(length.min(BUFFER_BYTES));
    }

    #[inline]
    fn advance(&mut self, count: usize) {
        assert!(count <= self.end.addr() - self.next.addr());
        // A signal's handler may read the cursor at any moment, and trusts the bytes before it.
        compiler_fence(Release);
        // SAFETY: the pointer is to a field of `self`.
        unsafe { (&raw mut self.next).write_volatile(self.next.wrapping_add(count)) };
    }

    /// The bytes from the cursor to the window's end.
    #[inline]
    fn ahead(&mut self) -> &mut [u8] {
        // SAFETY: by the invariant the range lies in the initialised buffer that `self` owns.
        unsafe { slice::from_raw_parts_mut(self.next, self.end.addr() - self.next.addr()) }
    }

    /// The bytes before the cursor.
    fn behind(&self) -> &[u8] {
        // SAFETY: by the invariant the range lies in the initialised buffer that `self` owns.
        unsafe { slice::from_raw_parts(self.start, self.next.addr() - self.start.addr()) }
    }
}

impl Drop for Window {
    fn drop(&mut self) {
        // SAFETY: `start` came from a box of this length in `new`, and is freed only here.
        drop(unsafe { Box::from_raw(ptr::slice_from_raw_parts_mut(self.start, BUFFER_BYTES)) });
    }
}

#[repr(C)]
pub(crate) struct Streams<'host> {
    pub input: Window,
    /// Where output must not wait this window stays empty, which sends every inline write down its
    /// slow path.
    pub output: Window,
    pub host: &'host mut dyn Host,
    channel: Channel,
    has_read: bool,
    input_ended: bool,
    /// Whether the last line ended in a CR with nothing after it yet.
    owes_line_feed: bool,
}

impl<'host> Streams<'host> {
    pub fn new(host: &'host mut dyn Host, is_unbuffered: bool) -> Self {
        let mut output = Window::new();
        if !is_unbuffered && !host.is_watched() {
            output.reset(BUFFER_BYTES);
        }
        Streams {
            input: Window::new(),
            output,
            host,
            channel: Channel::Output,
            has_read: false,
            input_ended: false,
            owes_line_feed: false,
        }
    }
}
