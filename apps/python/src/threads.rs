//! Where a call's work runs: never with the GIL, and if it may be long, where Ctrl-C can end it.

use std::sync::mpsc::{self, RecvTimeoutError};
use std::time::Duration;

use bellford::{Error, ErrorKind, Interrupt, Result};
use pyo3::prelude::*;
use pyo3::types::PyList;

use crate::calls::exception;
use crate::fork;

const SIGNAL_INTERVAL: Duration = Duration::from_millis(50);
/// As much as a main thread has.
const STACK_BYTES: usize = 8 << 20;
/// A loop that holds the GIL looks for signals after this many items.
const SIGNAL_ITEMS: usize = 1 << 10;

/// Runs brief `work` that stays on the calling thread.
pub fn serial<T: Send>(py: Python<'_>, work: impl FnOnce() -> Result<T> + Send) -> PyResult<T> {
    py.detach(work).map_err(exception)
}

/// Runs brief `work` that may use rayon.
pub fn parallel<T: Send>(py: Python<'_>, work: impl FnOnce() -> Result<T> + Send) -> PyResult<T> {
    serial(py, || in_pool(work))
}

/// As [`parallel`], or else as [`interruptible`], which costs the start of a thread.
pub fn by_size<T: Send + 'static>(
    py: Python<'_>,
    is_brief: bool,
    work: impl FnOnce() -> Result<T> + Send + 'static,
) -> PyResult<T> {
    if is_brief {
        parallel(py, work)
    } else {
        interruptible(py, work)
    }
}

/// Runs `work` on another thread, while this one looks for signals.
///
/// An exception from a signal is raised at once. The work is told to stop, and its result is dropped.
pub fn interruptible<T: Send + 'static>(
    py: Python<'_>,
    work: impl FnOnce() -> Result<T> + Send + 'static,
) -> PyResult<T> {
    polling(py, Interrupt::new(), work, || Ok(()))
}

/// As [`interruptible`], with `poll` called now and then and at the end. It too may raise.
pub fn polling<T: Send + 'static>(
    py: Python<'_>,
    interrupt: Interrupt,
    work: impl FnOnce() -> Result<T> + Send + 'static,
    mut poll: impl FnMut() -> PyResult<()>,
) -> PyResult<T> {
    let (sender, mut receiver) = mpsc::channel();
    let watched = interrupt.clone();
    let thread = std::thread::Builder::new()
        .stack_size(STACK_BYTES)
        .spawn(move || drop(sender.send(in_pool(move || watched.watch(work)))))?;
    loop {
        // A receiver can be lent to a detached closure only for its sole use.
        let receiver = &mut receiver;
        let received = py.detach(move || receiver.recv_timeout(SIGNAL_INTERVAL));
        (py.check_signals().and_then(|()| poll())).inspect_err(|_| interrupt.raise())?;
        match received {
            Ok(result) => return result.map_err(exception),
            Err(RecvTimeoutError::Timeout) => {}
            Err(RecvTimeoutError::Disconnected) => {
                std::panic::resume_unwind(thread.join().expect_err("it sent nothing"))
            }
        }
    }
}

/// A forked child, such as a data loader's, inherits rayon's pool without its threads and would wait
/// on it for ever. It gets one thread of its own instead, since its siblings have the other cores.
fn in_pool<T: Send>(work: impl FnOnce() -> Result<T> + Send) -> Result<T> {
    if !fork::is_child() {
        return work();
    }
    let pool = rayon::ThreadPoolBuilder::new().num_threads(1).build();
    pool.map_err(|error| Error::new(ErrorKind::Io, error.to_string()))?
        .install(work)
}

/// Lets Ctrl-C end a loop that holds the GIL and is at its item `index`.
#[inline]
pub fn heed_signals(py: Python<'_>, index: usize) -> PyResult<()> {
    if (index + 1).is_multiple_of(SIGNAL_ITEMS) {
        py.check_signals()?;
    }
    Ok(())
}

/// A list that may take long to make.
pub fn list<'py, T: IntoPyObject<'py>>(
    py: Python<'py>,
    items: Vec<T>,
) -> PyResult<Bound<'py, PyList>> {
    if items.len() < SIGNAL_ITEMS {
        return PyList::new(py, items);
    }
    let list = PyList::empty(py);
    for (index, item) in items.into_iter().enumerate() {
        heed_signals(py, index)?;
        list.append(item)?;
    }
    Ok(list)
}
