//! The library's errors as the package's exceptions.

use monaco::{Error, ErrorKind};
use pyo3::prelude::*;

pub fn exception(py: Python, error: Error) -> PyErr {
    let class = match error.kind() {
        ErrorKind::Io => "FileError",
        ErrorKind::Syntax => "ParseError",
        ErrorKind::Meaning => "MeaningError",
        ErrorKind::Unsupported => "UnsupportedError",
        ErrorKind::Timeout => "TimeLimitError",
        ErrorKind::Memory => "MemoryLimitError",
        _ => "Error",
    };
    let place = error.location().map(|place| (place.file.into_os_string(), place.line, place.column));
    let details = (error.message(), place, error.render(false));
    let exception = py.import("monaco_ws1s._errors").and_then(|module| module.call_method1(class, details));
    exception.map_or_else(|failure| failure, PyErr::from_value)
}
