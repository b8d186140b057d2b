//! Passes Rust's log records to `NS_LOG`.

use log::{Level, LevelFilter, Log, Metadata, Record};

use crate::ffi::{self, LogLevel};

struct Ns3Logger;

/// Installs the logger. Later calls do nothing.
pub(crate) fn install() {
    if log::set_logger(&Ns3Logger).is_ok() {
        // A script may enable a log component at any time, so ns-3 is asked about each record.
        log::set_max_level(LevelFilter::Trace);
    }
}

fn level(level: Level) -> LogLevel {
    match level {
        Level::Error => LogLevel::Error,
        Level::Warn => LogLevel::Warn,
        Level::Info => LogLevel::Info,
        Level::Debug => LogLevel::Debug,
        Level::Trace => LogLevel::Trace,
    }
}

impl Log for Ns3Logger {
    fn enabled(&self, metadata: &Metadata<'_>) -> bool {
        ffi::log_enabled(level(metadata.level()))
    }

    fn log(&self, record: &Record<'_>) {
        if self.enabled(record.metadata()) {
            let module = record.target().trim_start_matches("multihop_core::");
            ffi::log_write(level(record.level()), &format!("{module}: {}", record.args()));
        }
    }

    fn flush(&self) {}
}
