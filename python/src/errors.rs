//! The package's exceptions, which `_errors.py` defines.

use std::fmt::Display;

use pyo3::exceptions::PyValueError;
use pyo3::{PyErr, import_exception};

import_exception!(leonid, Error);
import_exception!(leonid, BusError);
import_exception!(leonid, GuestAsleep);
import_exception!(leonid, GuestCrashed);
import_exception!(leonid, GuestExited);
import_exception!(leonid, GuestFailed);
import_exception!(leonid, GuestTimeout);

pub fn error(cause: impl Display) -> PyErr {
    Error::new_err(cause.to_string())
}

pub fn bad_value(cause: impl Display) -> PyErr {
    PyValueError::new_err(cause.to_string())
}

pub fn bus_error(cause: impl Display) -> PyErr {
    BusError::new_err(cause.to_string())
}
