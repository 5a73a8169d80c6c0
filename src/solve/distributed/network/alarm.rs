//! The alarm that stops the workers when a process is lost.

use std::sync::{Arc, OnceLock};

use crate::{Error, ErrorKind, Result};

/// The first fault that any thread of this process has met.
#[derive(Clone, Default)]
pub struct Alarm(Arc<OnceLock<Error>>);

impl Alarm {
    pub(super) fn raise(&self, error: Error) {
        self.0.get_or_init(|| error);
    }

    pub fn check(&self) -> Result<()> {
        self.0.get().map_or(Ok(()), |error| Err(error.clone()))
    }
}

pub(super) fn lost(name: &str) -> Error {
    Error::new(ErrorKind::Io, format!("lost the connection to {name}"))
}
