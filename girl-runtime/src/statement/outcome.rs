//! How a fault leaves a statement.

use std::panic::Location;

use crate::{Error, Result};

/// An operation's result, until the host says what a fault does.
#[must_use]
pub struct Outcome<T>(pub Result<T>);

impl<T> Outcome<T> {
    #[inline(always)]
    pub(super) fn of(operation: impl FnOnce() -> Result<T>) -> Self {
        Self(operation())
    }

    /// For `girl!`.
    #[inline]
    #[track_caller]
    pub fn or_panic(self, statement: &'static str) -> T {
        match self.0 {
            Ok(result) => result,
            Err(fault) => panic_on(&fault, statement),
        }
    }

    /// For `try_girl!`.
    #[inline]
    #[track_caller]
    pub fn or_fault(self, statement: &'static str) -> Result<T> {
        let location = Location::caller();
        self.0.map_err(|fault| fault.at(location, statement))
    }
}

#[cold]
#[track_caller]
fn panic_on(fault: &Error, statement: &str) -> ! {
    panic!("GIRL fault in `{statement}`: {fault}")
}
