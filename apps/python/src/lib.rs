//! The native half of the Python package: it converts values, and lets go of the GIL to work.

mod calls;
mod fork;
mod graph;
mod learn;
mod market;
mod programs;
mod threads;
mod tokenizer;

#[pyo3::pymodule]
mod _native {
    use pyo3::prelude::*;

    #[pymodule_export]
    use crate::{
        calls::Reading,
        graph::{AllPairs, Graph, Tree},
        learn::Learned,
        market::{Market, Replay},
        programs::run_program,
        tokenizer::Tokenizer,
    };

    #[pymodule_init]
    fn init(module: &Bound<'_, PyModule>) -> PyResult<()> {
        crate::fork::register(module)?;
        module.add("__version__", env!("CARGO_PKG_VERSION"))
    }
}
