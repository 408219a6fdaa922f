//! Running one party, for no longer than it is given.

use super::capture::Capture;
use super::{Party, Run, Termination};
use alphac_runtime::Ending;
use alphac_runtime::stdio::status;
use std::fs::File;
use std::io;
use std::os::unix::process::{CommandExt, ExitStatusExt};
use std::process::{Child, Command, ExitStatus, Stdio};
use std::sync::mpsc::{self, RecvTimeoutError};
use std::thread;
use std::time::{Duration, Instant};

/// How often a wait looks at whether it is called off.
const PATIENCE: Duration = Duration::from_millis(50);

/// Runs `command` on `input`. It is stopped, with all that it started, at `timeout` or once `is_called_off`.
pub fn run(
    party: Party,
    mut command: Command,
    input: File,
    timeout: Duration,
    is_called_off: &dyn Fn() -> bool,
) -> io::Result<Run> {
    let start = Instant::now();
    let mut child = command.stdin(input).stdout(Stdio::piped()).stderr(Stdio::piped()).process_group(0).spawn()?;
    let (stdout, stderr) = (child.stdout.take().expect("it is piped"), child.stderr.take().expect("it is piped"));
    thread::scope(|scope| {
        let readers = [scope.spawn(|| Capture::of(stdout)), scope.spawn(|| Capture::of(stderr))];
        let status = wait(child, || start.elapsed() >= timeout || is_called_off());
        let duration = start.elapsed();
        let [output, remarks] = readers.map(|reader| reader.join().expect("capturing does not panic"));
        let (output, mut remarks) = (output?, remarks?);
        let ending = party.is_engine().then(|| remarks.pop(Ending::from_byte)).flatten();
        // An engine that has no memory to compile in exits before it can tell anything.
        let is_out_of_memory = party.is_engine() && matches!(ending, None | Some(Ending::OutOfMemory));
        let termination = match status?.map(|status| (status.code(), status.signal())) {
            None => Termination::TimedOut,
            Some((Some(code), _)) if code == i32::from(status::LIMIT) && is_out_of_memory => Termination::OutOfMemory,
            Some((Some(code), _)) => Termination::Exited(code as u8),
            Some((None, signal)) => Termination::Signalled(signal.unwrap_or_default()),
        };
        Ok(Run { party, termination, ending, duration, output, remarks })
    })
}

/// The status of `child`, or none if it `is_late`. Either way nothing is left of its process group.
fn wait(mut child: Child, is_late: impl Fn() -> bool) -> io::Result<Option<ExitStatus>> {
    let (group, (sender, ended)) = (child.id() as libc::pid_t, mpsc::channel());
    thread::spawn(move || sender.send(child.wait()));
    let status = loop {
        match ended.recv_timeout(PATIENCE) {
            Err(RecvTimeoutError::Timeout) if !is_late() => {}
            received => break received.ok(),
        }
    };
    // SAFETY: `killpg` takes any number, and this is the group that was made for the child.
    unsafe { libc::killpg(group, libc::SIGKILL) };
    status.transpose()
}
