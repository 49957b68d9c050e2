//! What is wrong with a `.grs` file.

use std::fmt;

use girl_compiler::diagnostic::Diagnostic;

/// Past this many errors, more are no help.
pub(crate) const MAX_ERRORS: usize = 20;

/// The result of a stage that goes on after an error, to find the others.
pub(crate) type Checked<T> = Result<T, Vec<Diagnostic>>;

pub(crate) fn checked<T>(value: T, errors: Vec<Diagnostic>) -> Checked<T> {
    if errors.is_empty() {
        Ok(value)
    } else {
        Err(errors)
    }
}

/// The mistakes in one file. It displays each as `LINE:COLUMN: message`, with its line of the source.
pub struct Error {
    diagnostics: Vec<Diagnostic>,
    pub(crate) messages: Vec<String>,
}

impl Error {
    pub(crate) fn new(source: &str, mut diagnostics: Vec<Diagnostic>) -> Self {
        diagnostics.sort_by_key(|error| error.span.start);
        diagnostics.truncate(MAX_ERRORS);
        let message = |error: &Diagnostic| {
            let before = &source[..error.span.start];
            let column = before.chars().rev().take_while(|&c| c != '\n').count() + 1;
            format!(
                "{}:{column}: {}",
                before.matches('\n').count() + 1,
                error.with_line(source)
            )
        };
        Self {
            messages: diagnostics.iter().map(message).collect(),
            diagnostics,
        }
    }

    /// For the `girl` command.
    #[doc(hidden)]
    pub fn diagnostics(&self) -> &[Diagnostic] {
        &self.diagnostics
    }
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.messages.join("\n"))
    }
}

/// The same as `Display`, because this is what `main` and `unwrap` print.
impl fmt::Debug for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}

impl std::error::Error for Error {}
