//! A child and the processes that it starts.
//!
//! They stay in our process group, so the terminal takes them as part of our job: Ctrl-Z stops
//! them, Ctrl-\ ends them, and they may ask for a password. To kill them they must then be found,
//! by their parents. On Linux that includes orphans, since we adopt those.

use libc::pid_t;
use std::process::{Child, Command};
use std::time::{Duration, Instant};
use std::{io, mem, ptr, thread};

/// How long the killed are given to go. Only one that is stuck in the kernel needs it.
const TIMEOUT: Duration = Duration::from_secs(1);

pub struct Family {
    child: pid_t,
    /// The children that we had before, such as the `tee` of `alphac compare . > >(tee log)`.
    strangers: Vec<pid_t>,
}

impl Family {
    /// Starts `command`. There is one family at a time.
    pub fn start(command: &mut Command) -> io::Result<(Child, Family)> {
        // A parent may have left this ignored, and then no child's status could be had.
        // SAFETY: the default action installs no handler.
        unsafe { libc::signal(libc::SIGCHLD, libc::SIG_DFL) };
        #[cfg(target_os = "linux")]
        // SAFETY: this option takes one number.
        unsafe {
            libc::prctl(libc::PR_SET_CHILD_SUBREAPER, 1 as libc::c_ulong)
        };
        let strangers = descendants(&[]);
        let child = command.spawn()?;
        let family = Family { child: child.id() as pid_t, strangers };
        Ok((child, family))
    }

    /// Kills the child, and all the others but those that have left our process group, as a server
    /// does. They have gone when this returns, so the child must not be waited for afterwards.
    pub fn kill(&self) {
        // A child such as `timeout` leads a group of its own, which may outlive it.
        // SAFETY: `killpg` takes any number.
        unsafe { libc::killpg(self.child, libc::SIGKILL) };
        let start = Instant::now();
        // One may start another just before it dies, so this goes on until none is found.
        while start.elapsed() < TIMEOUT {
            let mut has_killed = false;
            let mut members = descendants(&self.strangers);
            // Its number is its own only until it has been waited for.
            if has_child(libc::P_PID, self.child) && !members.contains(&self.child) {
                members.push(self.child);
            }
            for process in members {
                // SAFETY: both calls take any number, and the pointer may be null.
                unsafe {
                    has_killed |= libc::kill(process, libc::SIGKILL) == 0;
                    libc::waitpid(process, ptr::null_mut(), libc::WNOHANG);
                }
            }
            if !has_killed {
                return;
            }
            thread::sleep(Duration::from_millis(1));
        }
    }
}

/// Whether we have a child, as `waitid` selects them, that has yet to be waited for.
fn has_child(selection: libc::idtype_t, process: pid_t) -> bool {
    let flags = libc::WEXITED | libc::WNOHANG | libc::WNOWAIT;
    // SAFETY: all zeros are a valid `siginfo_t`, and with these flags the call changes nothing
    // else.
    unsafe { libc::waitid(selection, process as libc::id_t, &mut mem::zeroed(), flags) == 0 }
}

/// The processes in our group that descend from this one, but not through one of `strangers`.
fn descendants(strangers: &[pid_t]) -> Vec<pid_t> {
    // There is mostly no child at all, and then no need to list the system's processes.
    if !has_child(libc::P_ALL, 0) {
        return Vec::new();
    }
    let mut others = group_members();
    others.retain(|(process, _)| !strangers.contains(process));
    let mut found = vec![std::process::id() as pid_t];
    while let Some(index) = others.iter().position(|(_, parent)| found.contains(parent)) {
        found.push(others.swap_remove(index).0);
    }
    found.split_off(1)
}

/// Each process in our group, with its parent.
#[cfg(target_os = "linux")]
fn group_members() -> Vec<(pid_t, pid_t)> {
    let member = |entry: std::fs::DirEntry| {
        let process = entry.file_name().to_str()?.parse().ok()?;
        // SAFETY: `getpgid` takes any number.
        if unsafe { libc::getpgid(process) != libc::getpgrp() } {
            return None;
        }
        // `PID (NAME) STATE PARENT ...`, where the name may hold any bytes.
        let status = std::fs::read(entry.path().join("stat")).ok()?;
        let after_name = str::from_utf8(status.rsplit(|&byte| byte == b')').next()?).ok()?;
        Some((process, after_name.split_whitespace().nth(1)?.parse().ok()?))
    };
    let Ok(entries) = std::fs::read_dir("/proc") else { return Vec::new() };
    entries.flatten().filter_map(member).collect()
}

/// Each process in our group, with its parent.
#[cfg(target_os = "macos")]
fn group_members() -> Vec<(pid_t, pid_t)> {
    let mut processes: Vec<pid_t> = vec![0; 4096];
    let bytes = size_of_val(&processes[..]) as i32;
    // SAFETY: the pointer is to that many bytes.
    unsafe { libc::proc_listpgrppids(libc::getpgrp(), processes.as_mut_ptr().cast(), bytes) };
    let member = |process| {
        // SAFETY: all zeros are a valid `proc_bsdinfo`, and the pointer and size are those of one.
        unsafe {
            let mut about: libc::proc_bsdinfo = mem::zeroed();
            let size = size_of_val(&about) as i32;
            let filled = libc::proc_pidinfo(
                process,
                libc::PROC_PIDTBSDINFO,
                0,
                (&raw mut about).cast(),
                size,
            );
            (filled == size).then_some((process, about.pbi_ppid as pid_t))
        }
    };
    processes.into_iter().filter(|&process| process > 0).filter_map(member).collect()
}
