//! Keeps a fork from copying a lock that another thread holds, or an update that is half done.

use std::sync::OnceLock;
use std::sync::atomic::{AtomicUsize, Ordering::SeqCst};
use std::time::Duration;

use pyo3::prelude::*;
use pyo3::types::IntoPyDict;

/// Counters and not locks, since a child can reset them whatever other threads were doing.
static BUSY: AtomicUsize = AtomicUsize::new(0);
static FORKS: AtomicUsize = AtomicUsize::new(0);

static IMPORTING_PROCESS: OnceLock<u32> = OnceLock::new();

pub fn register(module: &Bound<'_, PyModule>) -> PyResult<()> {
    IMPORTING_PROCESS.get_or_init(std::process::id);
    let py = module.py();
    // Windows has no fork.
    if let Some(register) = py.import("os")?.getattr_opt("register_at_fork")? {
        let hooks = [
            ("before", wrap_pyfunction!(before, module)?),
            ("after_in_parent", wrap_pyfunction!(in_parent, module)?),
            ("after_in_child", wrap_pyfunction!(in_child, module)?),
        ];
        register.call((), Some(&hooks.into_py_dict(py)?))?;
    }
    Ok(())
}

pub fn is_child() -> bool {
    IMPORTING_PROCESS.get() != Some(&std::process::id())
}

/// Runs `work`, which must neither hold nor need the GIL, with no fork meanwhile.
pub fn postponed<T>(work: impl FnOnce() -> T) -> T {
    struct Busy;
    impl Drop for Busy {
        fn drop(&mut self) {
            BUSY.fetch_sub(1, SeqCst);
        }
    }
    // This counts itself before it looks at the forks, and a fork does the reverse. So at least
    // one of the two sees the other.
    loop {
        BUSY.fetch_add(1, SeqCst);
        let busy = Busy;
        if FORKS.load(SeqCst) == 0 {
            return work();
        }
        drop(busy);
        wait_for_none(&FORKS);
    }
}

fn wait_for_none(count: &AtomicUsize) {
    while count.load(SeqCst) > 0 {
        std::thread::sleep(Duration::from_micros(200));
    }
}

#[pyfunction]
fn before(py: Python<'_>) {
    FORKS.fetch_add(1, SeqCst);
    py.detach(|| wait_for_none(&BUSY));
}

#[pyfunction]
fn in_parent() {
    FORKS.fetch_sub(1, SeqCst);
}

#[pyfunction]
fn in_child() {
    FORKS.store(0, SeqCst);
    BUSY.store(0, SeqCst);
}
