//! The three programs, so that a wheel has them without three more copies of the library.

#![expect(dead_code, reason = "each program keeps its own `main`")]
#![expect(clippy::duplicate_mod, reason = "each includes `common`")]

#[path = "../../arbitrage/main.rs"]
mod arbitrage;
#[path = "../../bellford/main.rs"]
mod graphs;
#[path = "../../tokenize/main.rs"]
mod tokenize;

use std::ffi::OsString;
use std::process::ExitCode;

use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;

/// Runs a program on a whole command line, and returns its exit code.
#[pyfunction]
pub fn run_program(py: Python<'_>, name: &str, arguments: Vec<OsString>) -> PyResult<Option<u8>> {
    let start = match name {
        "arbitrage" => arbitrage::start,
        "bellford" => graphs::start,
        "tokenize" => tokenize::start,
        _ => return Err(PyValueError::new_err(format!("no program {name:?}"))),
    };
    let code = py.detach(|| start(arguments));
    Ok((0..=u8::MAX).find(|&number| ExitCode::from(number) == code))
}
