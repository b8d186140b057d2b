// SPDX-License-Identifier: GPL-2.0-or-later

//! Reading what the protocols log.

use std::cell::RefCell;
use std::sync::Once;

use log::{LevelFilter, Log, Metadata, Record};

thread_local! {
    /// The module that this thread's test listens to, and its lines so far.
    static CAPTURE: RefCell<Option<(String, Vec<String>)>> = const { RefCell::new(None) };
}

struct Logger;

impl Log for Logger {
    fn enabled(&self, _: &Metadata<'_>) -> bool {
        true
    }

    fn log(&self, record: &Record<'_>) {
        CAPTURE.with_borrow_mut(|capture| {
            if let Some((module, lines)) = capture
                && record.target().starts_with(module.as_str())
            {
                lines.push(record.args().to_string());
            }
        });
    }

    fn flush(&self) {}
}

/// The lines, down to the debug level, that a `module` of the crate logs during `action`.
pub(crate) fn logged(module: &str, action: impl FnOnce()) -> Vec<String> {
    static INSTALL: Once = Once::new();
    INSTALL.call_once(|| {
        log::set_logger(&Logger).unwrap();
        log::set_max_level(LevelFilter::Debug);
    });
    CAPTURE.set(Some((format!("multihop_core::{module}"), Vec::new())));
    action();
    CAPTURE.take().unwrap().1
}
