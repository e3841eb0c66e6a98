//! `leonid._core`, the native half of the Python package. It is private: the API is in `leonid/`.
//!
//! All that changes during a run lives here, so that Ctrl-C between two lines of Python loses nothing.

#![cfg(feature = "extension")]

mod boot;
mod device;
mod errors;
mod links;
mod logging;
mod machine;
mod media;
mod run;
mod session;
mod uarts;
mod variables;

use pyo3::prelude::*;

#[pymodule]
mod _core {
    use pyo3::prelude::*;

    #[pymodule_export]
    use super::{
        boot::built_in_image, device::Context, machine::Core, session::Checkpoint, variables::Type,
    };

    #[pymodule_export]
    const VERSION: &str = env!("CARGO_PKG_VERSION");

    #[pymodule_init]
    fn init(_module: &Bound<'_, PyModule>) -> PyResult<()> {
        super::logging::start();
        Ok(())
    }
}
