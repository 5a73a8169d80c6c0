//! Stopping long work from another thread.

use std::cell::RefCell;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};

use crate::{Error, ErrorKind, Result};

thread_local! {
    static WATCHED: RefCell<Option<Interrupt>> = const { RefCell::new(None) };
}

/// A flag that stops solves, market searches, batches of text and the reading of lines.
///
/// They look at it between rounds or blocks, and then fail with [`ErrorKind::Interrupted`]. Clones
/// share one flag. A market whose update was stopped must not be used again.
///
/// ```
/// use bellford::{ErrorKind, Graph, Interrupt, Solver};
///
/// let graph = Graph::from_edges(2, [(0, 1, 1), (1, 0, 1)])?;
/// let interrupt = Interrupt::new();
/// interrupt.clone().raise(); // as another thread would
/// let stopped = interrupt.watch(|| Solver::new().solve(&graph, [0]));
/// assert_eq!(stopped.unwrap_err().kind(), ErrorKind::Interrupted);
/// # Ok::<(), bellford::Error>(())
/// ```
#[derive(Clone, Debug, Default)]
pub struct Interrupt(Arc<AtomicBool>);

impl Interrupt {
    /// A flag that is not raised.
    pub fn new() -> Self {
        Self::default()
    }

    /// Asks the work to stop.
    pub fn raise(&self) {
        self.0.store(true, Relaxed);
    }

    /// Whether it has been raised.
    pub fn is_raised(&self) -> bool {
        self.0.load(Relaxed)
    }

    /// Runs `work`, and lets this flag stop the calls that it makes from this thread.
    pub fn watch<T>(&self, work: impl FnOnce() -> T) -> T {
        struct Restore(Option<Interrupt>);
        impl Drop for Restore {
            fn drop(&mut self) {
                WATCHED.set(self.0.take());
            }
        }
        let _outer = Restore(WATCHED.replace(Some(self.clone())));
        work()
    }
}

/// The flag that the calling thread watches, if any, in a form that other threads can share.
#[derive(Clone)]
pub(crate) struct Watched(Option<Interrupt>);

impl Watched {
    pub(crate) fn here() -> Self {
        Self(WATCHED.with_borrow(Clone::clone))
    }

    #[inline]
    pub(crate) fn is_raised(&self) -> bool {
        self.0.as_ref().is_some_and(Interrupt::is_raised)
    }

    pub(crate) fn check(&self) -> Result<()> {
        if self.is_raised() {
            return Err(Error::new(ErrorKind::Interrupted, "interrupted"));
        }
        Ok(())
    }
}
