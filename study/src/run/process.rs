//! Limiting a child process, and learning what it cost.

use std::io;
use std::ops::RangeInclusive;
use std::os::unix::process::{CommandExt, ExitStatusExt};
use std::process::{Child, Command, ExitStatus};
use std::time::Instant;

use serde::{Deserialize, Serialize};

use crate::input::units::{Bytes, Time};

/// What one run may use.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
pub struct Limits {
    /// Wall-clock time.
    seconds: u32,
    /// Address space.
    bytes: u64,
}

impl Limits {
    /// The time limits that can be set.
    pub const TIME: RangeInclusive<Time> = Time::secs(1)..=Time::secs(10_000_000);
    /// The memory limits that can be set. ns-3's libraries alone need about 100 MB.
    pub const MEMORY: RangeInclusive<Bytes> = Bytes(1e8)..=Bytes(1e13);

    /// Limits within those ranges.
    pub fn new(time: Time, memory: Bytes) -> Self {
        Self { seconds: 0, bytes: 0 }.with(Some(time), Some(memory))
    }

    /// The same, with those that are given replaced.
    pub fn with(self, time: Option<Time>, memory: Option<Bytes>) -> Self {
        Self {
            seconds: time.map_or(self.seconds, |time| time.0.as_secs_f64().ceil() as u32),
            bytes: memory.map_or(self.bytes, |memory| memory.0 as u64),
        }
    }

    /// Makes `command` start under these limits, and end when this process does.
    pub(super) fn impose(self, command: &mut Command) {
        let restrict = move || {
            // SAFETY: these are system calls on plain values, which are safe between fork and exec.
            unsafe {
                let mut memory = libc::rlimit { rlim_cur: 0, rlim_max: 0 };
                libc::getrlimit(libc::RLIMIT_AS, &mut memory);
                memory.rlim_cur = memory.rlim_cur.min(self.bytes as _);
                libc::setrlimit(libc::RLIMIT_AS, &memory);
                libc::setrlimit(libc::RLIMIT_CORE, &libc::rlimit { rlim_cur: 0, rlim_max: 0 });
                // The alarm survives exec, and its signal ends the process.
                libc::signal(libc::SIGALRM, libc::SIG_DFL);
                libc::alarm(self.seconds);
                #[cfg(target_os = "linux")]
                libc::prctl(libc::PR_SET_PDEATHSIG, libc::SIGKILL);
            }
            Ok(())
        };
        // SAFETY: `restrict` neither allocates nor takes a lock.
        unsafe { command.pre_exec(restrict) };
    }

    /// The limit that a failed run ran into, if it was one.
    pub(super) fn breach(self, status: ExitStatus, complaint: &str) -> Option<String> {
        const NO_MEMORY: [&str; 4] = [
            "bad_alloc",
            "memory allocation of",
            "failed to map segment",
            "Cannot allocate memory",
        ];
        if status.signal() == Some(libc::SIGALRM) {
            Some(format!("it passed the time limit of {}s. Raise --time-limit", self.seconds))
        } else if NO_MEMORY.iter().any(|words| complaint.contains(words)) {
            Some(format!(
                "it passed the memory limit of {}. Raise --memory-limit",
                Bytes(self.bytes as f64)
            ))
        } else {
            None
        }
    }
}

/// What a run cost. It differs from machine to machine, so it is never part of a result.
#[derive(Debug, Clone, Copy, PartialEq, Serialize, Deserialize)]
pub struct Usage {
    /// User and system time.
    pub cpu_s: f64,
    /// Wall-clock time.
    pub wall_s: f64,
    /// The largest resident set.
    pub peak_memory_bytes: u64,
}

/// Waits for a child that began at `started`.
pub(super) fn wait(child: Child, started: Instant) -> io::Result<(ExitStatus, Usage)> {
    let mut status = 0;
    // SAFETY: `rusage` is plain integers, for which zero is valid.
    let mut used: libc::rusage = unsafe { std::mem::zeroed() };
    // SAFETY: the pointers are to locals, and nothing else waits for this child.
    while unsafe { libc::wait4(child.id() as _, &mut status, 0, &mut used) } < 0 {
        let error = io::Error::last_os_error();
        if error.kind() != io::ErrorKind::Interrupted {
            return Err(error);
        }
    }
    let micros = |time: libc::timeval| time.tv_sec as f64 * 1e6 + time.tv_usec as f64;
    let usage = Usage {
        cpu_s: (micros(used.ru_utime) + micros(used.ru_stime)) / 1e6,
        wall_s: started.elapsed().as_micros() as f64 / 1e6,
        peak_memory_bytes: used.ru_maxrss as u64 * if cfg!(target_os = "macos") { 1 } else { 1024 },
    };
    Ok((ExitStatus::from_raw(status), usage))
}
