//! The native half of the Python package: it converts values, and lets go of the GIL to work.

mod calls;
mod graph;
mod learn;
mod market;
mod tokenizer;

#[pyo3::pymodule]
mod _native {
    use pyo3::prelude::*;

    #[pymodule_export]
    use crate::{
        calls::Reading,
        graph::solve,
        learn::Learned,
        market::{Market, Replay},
        tokenizer::Tokenizer,
    };

    #[pymodule_init]
    fn init(module: &Bound<'_, PyModule>) -> PyResult<()> {
        crate::calls::note_process();
        module.add("__version__", env!("CARGO_PKG_VERSION"))
    }
}
