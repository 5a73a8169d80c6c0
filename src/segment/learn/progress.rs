//! Tells a caller how far learning has come, and lets it stop the work.

use std::fmt::Display;
use std::ops::ControlFlow;

use crate::{Error, ErrorKind, Result};

pub(super) struct Progress<'a>(pub &'a mut dyn FnMut(&str) -> ControlFlow<()>);

impl Progress<'_> {
    pub fn report(&mut self, step: impl Display) -> Result<()> {
        match self.0(&step.to_string()) {
            ControlFlow::Continue(()) => Ok(()),
            ControlFlow::Break(()) => Err(Error::new(ErrorKind::Limit, "learning was stopped")),
        }
    }
}
