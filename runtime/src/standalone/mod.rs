//! The start of a built program, and all that it would otherwise take from a C library.

mod allocator;
#[cfg(any(all(feature = "entry", not(target_os = "macos")), test))]
mod builtins;
#[cfg(all(feature = "entry", not(target_os = "macos")))]
#[cfg_attr(unix, path = "linux.rs")]
#[cfg_attr(windows, path = "windows.rs")]
mod entry;

pub use allocator::Allocator;

use crate::abi::Region;
use crate::stdio::{self, Stdio, complain, status};
use crate::{Context, Ending, Settings, Stop, platform, signals};
use core::ffi::{CStr, c_char, c_int};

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
    settings: &[u64; 4],
    path: *const c_char,
    region_of: *const u32,
    regions: *const Region,
    frame_words: usize,
    state_block: u64,
) -> c_int {
    let mut settings = Settings::from_words(*settings);
    platform::fill_closed_streams();
    if settings.handles_signals {
        platform::survive_failed_writes();
    }
    match platform::with_variable(c"ALPHAC_SEED", parse_seed) {
        Ok(seed) => settings.seed = seed.or(settings.seed),
        Err(message) => {
            complain(message);
            return status::REFUSED.into();
        }
    }
    let mut host = Stdio::open();
    let mut context = Context::new(&mut host, settings);
    let drive =
        |context: &mut Context, block| {
            // SAFETY: the caller vouches for both tables, for the regions and for the frame's size.
            unsafe {
                context.drive(block, frame_words, |next| {
                    Ok(*regions.add(*region_of.add(next) as usize))
                })
            }
        };
    // SAFETY: alphac wrote the path as a C string of UTF-8.
    let path = unsafe { str::from_utf8_unchecked(CStr::from_ptr(path).to_bytes()) };
    let report = |stop: &Stop| complain(&stop.message(path));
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

fn parse_seed(value: &[u8]) -> Result<Option<u64>, &'static str> {
    if value.is_empty() {
        return Ok(None);
    }
    // `str::parse` and the check for UTF-8 before it would be a tenth of a small executable.
    let digits = value.strip_prefix(b"+").filter(|rest| !rest.is_empty()).unwrap_or(value);
    let seed = digits.iter().try_fold(0u64, |seed, &digit| {
        seed.checked_mul(10)?.checked_add(char::from(digit).to_digit(10)?.into())
    });
    let wrong = "error: ALPHAC_SEED must be a whole number from 0 to 18446744073709551615\n";
    seed.map(Some).ok_or(wrong)
}

/// Ends the process after a panic, which only a bug in the runtime can cause.
pub fn give_up() -> ! {
    let message = "error: this is the fault of alphac's runtime, and not the program's\n";
    signals::abandon(status::INTERNAL, message)
}
