//! The playground's engine: alphac's library behind one call, with JSON in and JSON out.
//!
//! The page writes a request where [`reserve`] says, calls [`answer`], and reads [`length`] bytes
//! from where that says. `src/engine/wasm.ts` is the other side.

mod page;
mod program;
mod request;
mod run;

use alphac::playground::Session;
use std::cell::RefCell;

thread_local! {
    /// The request, and then its answer.
    static MESSAGE: RefCell<Vec<u8>> = const { RefCell::new(Vec::new()) };
    static SESSION: RefCell<Option<Session>> = const { RefCell::new(None) };
}

/// Makes room for a request of `length` bytes, and returns its address.
#[unsafe(no_mangle)]
pub extern "C" fn reserve(length: usize) -> *mut u8 {
    MESSAGE.set(vec![0; length]);
    MESSAGE.with_borrow_mut(Vec::as_mut_ptr)
}

/// Replaces the request with its answer, and returns the address of that.
#[unsafe(no_mangle)]
pub extern "C" fn answer() -> *const u8 {
    let request = serde_json::from_slice(&MESSAGE.take()).expect("the page follows the protocol");
    MESSAGE.set(SESSION.with_borrow_mut(|session| request::answer(request, session)));
    MESSAGE.with_borrow(Vec::as_ptr)
}

/// The length of the answer.
#[unsafe(no_mangle)]
pub extern "C" fn length() -> usize {
    MESSAGE.with_borrow(Vec::len)
}
