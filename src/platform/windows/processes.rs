//! Child processes, and the console's events that end this one.

use crate::platform::{Exit, Signal};
use alphac_runtime::platform::Stream;
use std::fs::File;
use std::io;
use std::os::windows::io::{AsRawHandle, FromRawHandle, OwnedHandle};
use std::process::{Child, Command, ExitStatus};
use std::ptr::{null, null_mut};
use std::sync::OnceLock;
use std::time::{Duration, Instant};
use windows_sys::Win32::Foundation::{FALSE, STATUS_CONTROL_C_EXIT, TRUE};
use windows_sys::Win32::System::Console::{CTRL_C_EVENT, SetConsoleCtrlHandler};
use windows_sys::Win32::System::JobObjects::{
    AssignProcessToJobObject, CreateJobObjectW, JOBOBJECT_BASIC_ACCOUNTING_INFORMATION,
    JobObjectBasicAccountingInformation, QueryInformationJobObject, TerminateJobObject,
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
        let family = Family(unsafe { OwnedHandle::from_raw_handle(job) });
        let child = command.spawn()?;
        // SAFETY: both handles are open. It fails only for a child that has ended already.
        unsafe { AssignProcessToJobObject(job, child.as_raw_handle()) };
        Ok((child, family))
    }

    /// Kills them all, and waits until they have gone: until then their files cannot be deleted.
    pub fn kill(&self) {
        // SAFETY: the handle is open.
        unsafe { TerminateJobObject(self.0.as_raw_handle(), 1) };
        let start = Instant::now();
        while self.has_members() && start.elapsed() < Duration::from_secs(1) {
            std::thread::sleep(Duration::from_millis(1));
        }
    }

    fn has_members(&self) -> bool {
        let mut counts = JOBOBJECT_BASIC_ACCOUNTING_INFORMATION::default();
        // SAFETY: the handle is open, the pointer and size are those of what this class fills in,
        // and the last pointer may be null.
        unsafe {
            QueryInformationJobObject(
                self.0.as_raw_handle(),
                JobObjectBasicAccountingInformation,
                (&raw mut counts).cast(),
                size_of_val(&counts) as u32,
                null_mut(),
            )
        };
        counts.ActiveProcesses > 0
    }
}

pub fn exit_of(status: ExitStatus) -> Exit {
    match status.code().unwrap_or_default() {
        STATUS_CONTROL_C_EXIT => Exit::Killed(Signal::INTERRUPT),
        // The system's own warnings and errors start with these digits, and `exit(-1)` does not.
        code if matches!(code as u32 >> 28, 0x8 | 0xc) => Exit::Killed(Signal(libc::SIGSEGV)),
        // A linker exits with its error's number, whose low byte may be 0.
        code => Exit::Status(code.try_into().unwrap_or(u8::MAX)),
    }
}

pub fn pipe_as_file(pipe: impl Into<OwnedHandle>) -> File {
    pipe.into().into()
}

/// Which of `streams` can be read without waiting, after up to `timeout` for one to be. Only of a
/// pipe can that be known, so any other counts as ready.
pub fn readable<const N: usize>(streams: [Option<Stream>; N], timeout: Duration) -> [bool; N] {
    let is_ready = |stream: Stream| {
        let mut waiting = 0;
        // SAFETY: it takes any handle, and every pointer but the count's may be null. It fails at
        // the pipe's end.
        let peeked =
            unsafe { PeekNamedPipe(stream.0, null_mut(), 0, null_mut(), &mut waiting, null_mut()) };
        peeked == FALSE || waiting > 0
    };
    // There is no waiting on a pipe. A sleep can last 15 ms, so a writer that has only paused is
    // given a moment first.
    let start = Instant::now();
    loop {
        let ready = streams.map(|stream| stream.is_some_and(is_ready));
        match start.elapsed() {
            waited if ready.contains(&true) || waited >= timeout => return ready,
            waited if waited.as_micros() < 200 => std::thread::yield_now(),
            _ => std::thread::sleep(Duration::from_millis(1)),
        }
    }
}

/// Has each event that would end the process call `note` and then `react`, on a thread of its own.
///
/// # Safety
///
/// Nothing is needed on this system.
pub unsafe fn catch_signals(note: fn(Signal), react: fn(Signal)) {
    static ACTIONS: OnceLock<[fn(Signal); 2]> = OnceLock::new();
    unsafe extern "system" fn handler(event: u32) -> BOOL {
        let signal = if event == CTRL_C_EVENT { Signal::INTERRUPT } else { Signal(libc::SIGTERM) };
        for action in ACTIONS.get().into_iter().flatten() {
            action(signal);
        }
        TRUE
    }
    ACTIONS.get_or_init(|| [note, react]);
    // SAFETY: the handler has the right type, and lasts as long as the process.
    unsafe { SetConsoleCtrlHandler(Some(handler), TRUE) };
}
