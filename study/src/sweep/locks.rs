//! How sweeps of one folder tell each other what they are running.

use std::fs::File;
use std::io;
use std::os::fd::AsRawFd;

use super::{Grid, Job};

/// One byte of a file for each run. The system releases a process's locks when it dies.
pub(super) struct Locks(pub(super) File);

/// A held lock.
pub(super) struct Lock<'a>(&'a Locks, i64);

impl Locks {
    /// Claims a run, unless another process has it and `wait` is false.
    ///
    /// Where the file system has no locks every claim succeeds, and at worst a run is made twice.
    pub(super) fn claim(&self, grid: &Grid, job: Job, wait: bool) -> Option<Lock<'_>> {
        let key = &grid.cells[job.cell].key;
        let cell = i64::from_str_radix(&key[..key.len().min(10)], 16).unwrap_or(0);
        let byte = cell << 20 | i64::from(job.run);
        loop {
            match self.set(libc::F_WRLCK.into(), byte).map_err(|error| error.raw_os_error()) {
                Err(Some(libc::EAGAIN | libc::EACCES)) if !wait => return None,
                // F_SETLKW would take two waiting threads of two processes for a deadlock.
                Err(Some(libc::EAGAIN | libc::EACCES)) => {
                    std::thread::sleep(std::time::Duration::from_millis(50));
                }
                _ => return Some(Lock(self, byte)),
            }
        }
    }

    fn set(&self, kind: i64, byte: i64) -> io::Result<()> {
        // SAFETY: `flock` is plain integers, for which zero is valid.
        let mut range: libc::flock = unsafe { std::mem::zeroed() };
        (range.l_type, range.l_start, range.l_len) = (kind as _, byte as _, 1);
        // SAFETY: the descriptor is open, and `range` outlives the call.
        match unsafe { libc::fcntl(self.0.as_raw_fd(), libc::F_SETLK, &range) } {
            -1 => Err(io::Error::last_os_error()),
            _ => Ok(()),
        }
    }
}

impl Drop for Lock<'_> {
    fn drop(&mut self) {
        let _ = self.0.set(libc::F_UNLCK.into(), self.1);
    }
}
