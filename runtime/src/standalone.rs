//! The start of a built program, and the parts of the static library's root.

use crate::abi::Region;
use crate::stdio::{self, Stdio, complain, status};
use crate::{Context, Ending, Settings, Stop, platform, signals};
use core::alloc::{GlobalAlloc, Layout};
use core::ffi::{CStr, c_char, c_int, c_void};

/// Runs a built program on the standard streams and returns its exit status. The program's `main`
/// calls this.
///
/// # Safety
///
/// The arguments must be what alphac wrote for one program: `region_of` has the index in `regions`
/// for each basic block, and `state_block` shows the state, or is
/// [`FINISHED`](crate::abi::FINISHED).
#[unsafe(export_name = concat!("alphac_start_", env!("ALPHAC_LAYOUT")))]
pub unsafe extern "C" fn start(
    settings: &[u64; 8],
    path: *const c_char,
    region_of: *const u32,
    regions: *const Region,
    frame_words: usize,
    state_block: u64,
) -> c_int {
    platform::prepare_process();
    let mut settings = Settings::from_words(*settings);
    match seed_from_environment() {
        Ok(seed) => settings.seed = seed.or(settings.seed),
        Err(message) => {
            complain(message);
            return status::REFUSED.into();
        }
    }
    let mut host = Stdio::open();
    let mut context = Context::new(&mut host, settings);
    let drive = |context: &mut Context, block| {
        // SAFETY: the caller vouches for both tables, for the regions and for the frame's size.
        unsafe {
            context.drive(block, frame_words, |next| {
                Ok(*regions.add(*region_of.add(next.block) as usize))
            })
        }
    };
    // SAFETY: alphac wrote the path as a C string.
    let path = unsafe { CStr::from_ptr(path) }.to_string_lossy();
    let report = |stop: &Stop| complain(&stop.message(&path));
    let outcome = context.guarded(|context| {
        let outcome = drive(context, 0);
        context.finish(outcome, &report, |context| drive(context, state_block).map(drop))
    });
    // The process is about to end, and freeing a large heap would only take time.
    core::mem::forget(context);
    let ending = Ending::of(outcome.as_ref().err());
    let status = host.exit_status(outcome);
    if settings.tells_ending {
        stdio::tell(ending);
    }
    status.into()
}

fn seed_from_environment() -> Result<Option<u64>, &'static str> {
    // SAFETY: the name is a C string, and a built program never changes its environment.
    let value = unsafe {
        libc::getenv(c"ALPHAC_SEED".as_ptr()).as_ref().map(|start| CStr::from_ptr(start))
    };
    let Some(value) = value.filter(|value| !value.is_empty()) else { return Ok(None) };
    // The lossy conversion is in every executable anyway, and `to_str` would add another.
    match value.to_string_lossy().parse() {
        Ok(seed) => Ok(Some(seed)),
        Err(_) => Err("error: ALPHAC_SEED must be a whole number from 0 to 18446744073709551615\n"),
    }
}

/// Ends the process after a panic, which only a bug in the runtime can cause.
pub fn give_up() -> ! {
    let message = "error: this is the fault of alphac's runtime, and not the program's\n";
    signals::abandon(status::INTERNAL, message)
}

/// The C library's allocator, which ends the run when it has nothing to give. The runtime has no
/// type that needs more alignment than it gives.
pub struct CAllocator;

const MALLOC_ALIGNMENT: usize = 16;

fn granted(block: *mut c_void) -> *mut u8 {
    if block.is_null() { signals::starve() } else { block.cast() }
}

// SAFETY: these are the C library's functions, with null returned for any alignment that they do
// not guarantee.
unsafe impl GlobalAlloc for CAllocator {
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        if layout.align() > MALLOC_ALIGNMENT {
            return core::ptr::null_mut();
        }
        // SAFETY: `malloc` takes any size.
        granted(unsafe { libc::malloc(layout.size()) })
    }

    unsafe fn dealloc(&self, block: *mut u8, _: Layout) {
        // SAFETY: the block came from `alloc` or `realloc`.
        unsafe { libc::free(block.cast()) }
    }

    unsafe fn realloc(&self, block: *mut u8, _: Layout, size: usize) -> *mut u8 {
        // SAFETY: the block came from `alloc` or `realloc`.
        granted(unsafe { libc::realloc(block.cast(), size) })
    }
}
