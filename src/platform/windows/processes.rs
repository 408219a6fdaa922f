//! Child processes, and the console's events that end this one.

use crate::platform::{Exit, Signal};
use std::fs::File;
use std::io;
use std::os::windows::io::{AsRawHandle, FromRawHandle, OwnedHandle};
use std::process::{Child, Command, ExitStatus};
use std::ptr::{null, null_mut};
use std::sync::OnceLock;
use std::sync::atomic::{AtomicI32, Ordering::SeqCst};
use std::time::{Duration, Instant};
use windows_sys::Win32::Foundation::{FALSE, STATUS_CONTROL_C_EXIT, TRUE};
use windows_sys::Win32::System::Console::{CTRL_C_EVENT, SetConsoleCtrlHandler};
use windows_sys::Win32::System::JobObjects::{
    AssignProcessToJobObject, CreateJobObjectW, TerminateJobObject,
};
use windows_sys::Win32::System::Pipes::PeekNamedPipe;
use windows_sys::core::BOOL;

/// A child and the processes that it starts, as a job. One that it starts before it has joined the
/// job is not in it.
pub struct Family(OwnedHandle);

impl Family {
    pub fn start(command: &mut Command) -> io::Result<(Child, Family)> {
        // SAFETY: both pointers may be null.
        let job = unsafe { CreateJobObjectW(null(), null()) };
        if job.is_null() {
            return Err(io::Error::last_os_error());
        }
        // SAFETY: the handle is open, and nothing else owns it.
        let (family, child) =
            (Family(unsafe { OwnedHandle::from_raw_handle(job) }), command.spawn()?);
        // SAFETY: both handles are open. It fails only for a child that has ended already.
        unsafe { AssignProcessToJobObject(job, child.as_raw_handle()) };
        Ok((child, family))
    }

    pub fn kill(&self) {
        // SAFETY: the handle is open.
        unsafe { TerminateJobObject(self.0.as_raw_handle(), 1) };
    }
}

/// A crash is a status with its top bit set.
pub fn exit_of(status: ExitStatus) -> Exit {
    match status.code().unwrap_or_default() {
        STATUS_CONTROL_C_EXIT => Exit::Killed(Signal::INTERRUPT),
        ..0 => Exit::Killed(Signal(libc::SIGSEGV)),
        code => Exit::Status(code as u8),
    }
}

pub fn pipe_as_file(pipe: impl Into<OwnedHandle>) -> File {
    pipe.into().into()
}

/// Which of `pipes` can be read without waiting, after up to `patience` for one to be.
pub fn readable(pipes: &[Option<File>; 2], patience: Duration) -> [bool; 2] {
    let is_ready = |pipe: &File| {
        let mut waiting = 0;
        // SAFETY: the handle is open, and every pointer but the count's may be null. It fails at
        // the pipe's end.
        let peeked = unsafe {
            PeekNamedPipe(pipe.as_raw_handle(), null_mut(), 0, null_mut(), &mut waiting, null_mut())
        };
        peeked == FALSE || waiting > 0
    };
    // There is no waiting on a pipe. A sleep can last 15 ms, so a writer that has only paused is
    // given a moment first.
    let start = Instant::now();
    loop {
        let ready = pipes.each_ref().map(|pipe| pipe.as_ref().is_some_and(is_ready));
        match start.elapsed() {
            waited if ready.contains(&true) || waited >= patience => return ready,
            waited if waited.as_micros() < 200 => std::thread::yield_now(),
            _ => std::thread::sleep(Duration::from_millis(1)),
        }
    }
}

static CAUGHT: AtomicI32 = AtomicI32::new(0);

/// Has each event that would end the process call `react` instead, on a thread of its own.
pub fn catch_signals(react: fn(Signal)) {
    static REACT: OnceLock<fn(Signal)> = OnceLock::new();
    unsafe extern "system" fn handler(event: u32) -> BOOL {
        let signal = if event == CTRL_C_EVENT { Signal::INTERRUPT } else { Signal(libc::SIGTERM) };
        CAUGHT.store(signal.0, SeqCst);
        REACT.get().inspect(|react| react(signal));
        TRUE
    }
    REACT.get_or_init(|| react);
    // SAFETY: the handler has the right type, and lasts as long as the process.
    unsafe { SetConsoleCtrlHandler(Some(handler), TRUE) };
}

/// The latest event, to which that thread may not have reacted yet.
pub fn caught_signal() -> Option<Signal> {
    Some(CAUGHT.load(SeqCst)).filter(|&signal| signal != 0).map(Signal)
}
