//! The emulator's warnings, for Python's `logging`.
//!
//! They wait until the emulator has returned, since a call into Python can raise an exception.

use std::cell::RefCell;

use log::{Level, LevelFilter, Log, Metadata, Record};
use pyo3::prelude::*;

thread_local! {
    static WAITING: RefCell<Vec<String>> = const { RefCell::new(Vec::new()) };
}

struct Collector;

impl Log for Collector {
    fn enabled(&self, metadata: &Metadata) -> bool {
        metadata.level() <= Level::Warn
    }

    fn log(&self, record: &Record) {
        WAITING.with_borrow_mut(|waiting| waiting.push(record.args().to_string()));
    }

    fn flush(&self) {}
}

pub fn start() {
    if log::set_logger(&Collector).is_ok() {
        log::set_max_level(LevelFilter::Warn);
    }
}

pub fn pass_on(py: Python<'_>) -> PyResult<()> {
    for warning in WAITING.take() {
        let logger = py.import("logging")?.call_method1("getLogger", ("leonid",))?;
        logger.call_method1("warning", (warning,))?;
    }
    Ok(())
}
