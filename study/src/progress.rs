// SPDX-License-Identifier: GPL-2.0-or-later

//! Progress for a program that calls the command, as the Python package does.

use std::env;

/// Writes `progress DONE TOTAL` to stderr, if the variable `MULTIHOP_PROGRESS` is `lines`.
pub(crate) fn tell_caller(done: u64, total: u64) {
    if env::var_os("MULTIHOP_PROGRESS").is_some_and(|kind| kind == "lines") {
        crate::tell(&format!("progress {done} {total}"));
    }
}
