//! What stops a running script.

use std::io;

use girl_compiler::diagnostic::{Diagnostic, Span};
use girl_runtime::{Error, StoreError, taxl};

use crate::source::Source;

/// An error at run time. One without a place of its own gets that of its statement.
#[derive(Debug)]
pub enum Fault {
    Unplaced(Box<Diagnostic>),
    Placed(Box<Diagnostic>),
    /// Standard output refused a write.
    Output(io::Error),
}

impl Fault {
    pub fn new(message: impl Into<String>) -> Self {
        Self::Unplaced(Box::new(Diagnostic::new(Span::default(), message)))
    }

    /// Adds the mend.
    pub fn help(mut self, help: impl Into<String>) -> Self {
        if let Self::Unplaced(error) | Self::Placed(error) = &mut self {
            error.help = Some(help.into());
        }
        self
    }

    /// Gives it this place, if it has none yet.
    pub fn at(self, span: Span) -> Self {
        match self {
            Self::Unplaced(mut error) => {
                error.span = span;
                Self::Placed(error)
            }
            placed => placed,
        }
    }

    /// Shows it in `source`, and gives the error to exit with.
    pub fn report(self, source: &Source) -> anyhow::Error {
        match self {
            Self::Unplaced(error) => anyhow::Error::new(*error),
            Self::Placed(error) => source.report([&*error]).into(),
            Self::Output(error) => anyhow::Error::new(error).context("cannot write the output"),
        }
    }
}

impl From<Error> for Fault {
    fn from(error: Error) -> Self {
        Self::new(error.to_string())
    }
}

impl From<StoreError> for Fault {
    fn from(error: StoreError) -> Self {
        Self::new(error.to_string())
    }
}

impl From<taxl::Error> for Fault {
    fn from(error: taxl::Error) -> Self {
        Self::new(error.to_string())
    }
}

impl From<Diagnostic> for Fault {
    fn from(error: Diagnostic) -> Self {
        Self::Placed(Box::new(error))
    }
}

impl From<io::Error> for Fault {
    fn from(error: io::Error) -> Self {
        Self::Output(error)
    }
}
