//! Moving a new thread off the core of the one that started it.
//!
//! Linux often leaves both on one core until its next tick, which is as long as a short run takes.

/// The core that a thread was on.
#[derive(Clone, Copy)]
pub struct Core(#[cfg(target_os = "linux")] libc::c_int);

#[cfg(target_os = "linux")]
impl Core {
    pub fn current() -> Core {
        // SAFETY: it has no preconditions.
        Core(unsafe { libc::sched_getcpu() })
    }

    /// Moves this thread to another core, if it is on this one and may. It is not bound there.
    pub fn leave(self) {
        if Core::current().0 != self.0 || !(0..libc::CPU_SETSIZE).contains(&self.0) {
            return;
        }
        // SAFETY: zeros are an empty set, each call is given a set's true size, and the core's
        // number is within one. The system refuses a set that is left empty.
        unsafe {
            let mut allowed: libc::cpu_set_t = std::mem::zeroed();
            if libc::sched_getaffinity(0, size_of_val(&allowed), &mut allowed) == 0 {
                let mut others = allowed;
                libc::CPU_CLR(self.0 as usize, &mut others);
                libc::sched_setaffinity(0, size_of_val(&others), &others);
                libc::sched_setaffinity(0, size_of_val(&allowed), &allowed);
            }
        }
    }
}

#[cfg(not(target_os = "linux"))]
impl Core {
    pub fn current() -> Core {
        Core()
    }

    pub fn leave(self) {}
}
