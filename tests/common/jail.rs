//! Starting a process with less than a usual machine has.

use libc::{BPF_ABS, BPF_JEQ, BPF_JMP, BPF_K, BPF_LD, BPF_RET, BPF_W, c_long, sock_filter};
use std::io;
use std::os::unix::process::CommandExt;
use std::process::Command;
use std::sync::LazyLock;

fn checked(result: libc::c_int) -> io::Result<()> {
    if result == 0 { Ok(()) } else { Err(io::Error::last_os_error()) }
}

/// Makes the current folder of `command` its root. That takes root, or a namespace of its own.
pub fn in_own_root(command: &mut Command) -> &mut Command {
    // SAFETY: these are plain system calls, and the path is a C string.
    unsafe {
        command.pre_exec(|| {
            if libc::geteuid() != 0 {
                checked(libc::unshare(libc::CLONE_NEWUSER))?;
            }
            checked(libc::chroot(c".".as_ptr()))
        })
    }
}

/// Whether [`in_own_root`] works here. An emulator would not be found in such a root.
pub fn has_own_roots() -> bool {
    static HAS: LazyLock<bool> = LazyLock::new(|| {
        let started = in_own_root(Command::new("/nonexistent").current_dir("/")).output();
        let is_allowed = started.is_err_and(|error| error.kind() == io::ErrorKind::NotFound);
        if !is_allowed {
            println!("skipped: no process can have a root of its own here");
        }
        is_allowed && std::env::var_os("ALPHAC_TEST_RUNNER").is_none()
    });
    *HAS
}

/// Has the system calls in `listed` meet the first of two actions of seccomp, and all others the
/// second.
pub fn filtered<'a>(
    command: &'a mut Command,
    listed: &[c_long],
    [if_listed, otherwise]: [u32; 2],
) -> &'a mut Command {
    let instruction = |code: u32, k, jf| sock_filter { code: code as u16, jt: 0, jf, k };
    let mut filter = vec![instruction(BPF_LD | BPF_W | BPF_ABS, 0, 0)];
    for &call in listed {
        filter.push(instruction(BPF_JMP | BPF_JEQ | BPF_K, call as u32, 1));
        filter.push(instruction(BPF_RET | BPF_K, if_listed, 0));
    }
    filter.push(instruction(BPF_RET | BPF_K, otherwise, 0));
    // SAFETY: `prctl` is safe to call between fork and exec, and the filter outlives it.
    unsafe {
        command.pre_exec(move || {
            let program =
                libc::sock_fprog { len: filter.len() as u16, filter: filter.as_mut_ptr() };
            checked(libc::prctl(libc::PR_SET_NO_NEW_PRIVS, 1usize, 0usize, 0usize, 0usize))?;
            checked(libc::prctl(libc::PR_SET_SECCOMP, libc::SECCOMP_MODE_FILTER as usize, &program))
        })
    }
}
