//! Places in a source text, and errors that point at them.

use std::fmt;
use std::ops::Range;

/// How much of a long line an error shows on each side of its place.
const CONTEXT_CHARACTERS: usize = 60;

/// A range of bytes in a source text.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Span {
    /// The first byte.
    pub start: usize,
    /// One past the last byte.
    pub end: usize,
}

impl Span {
    /// The bytes from `start` up to `end`.
    pub fn new(start: usize, end: usize) -> Self {
        Self { start, end }
    }

    /// From the start of this span to the end of `last`.
    #[must_use]
    pub fn to(self, last: Self) -> Self {
        Self::new(self.start, last.end)
    }

    /// The span as a range, to slice with.
    pub fn range(self) -> Range<usize> {
        self.start..self.end
    }
}

/// An error found before anything runs.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Diagnostic {
    /// The offending token.
    pub span: Span,
    /// What is wrong, or what was expected.
    pub message: String,
    /// How to mend it.
    pub help: Option<String>,
}

/// The result of a stage of the compiler.
pub type Result<T> = std::result::Result<T, Diagnostic>;

impl Diagnostic {
    /// An error at `span`.
    pub fn new(span: Span, message: impl Into<String>) -> Self {
        Self {
            span,
            message: message.into(),
            help: None,
        }
    }

    /// Adds the mend.
    #[must_use]
    pub fn help(self, help: impl Into<String>) -> Self {
        Self {
            help: Some(help.into()),
            ..self
        }
    }

    /// The error with its line of `source`, and carets under the place.
    pub fn with_line(&self, source: &str) -> String {
        let (before, after) = source.split_at(self.span.start);
        let number = before.matches('\n').count() + 1;
        let lead = before.rsplit('\n').next().unwrap_or_default().trim_start();
        let lead: String = lead
            .chars()
            .skip(lead.chars().count().saturating_sub(CONTEXT_CHARACTERS))
            .collect();
        let tail: String = after
            .lines()
            .next()
            .unwrap_or_default()
            .chars()
            .take(CONTEXT_CHARACTERS)
            .collect();
        let marked = source[self.span.range()]
            .chars()
            .count()
            .min(tail.chars().count())
            .max(1);
        let gutter = " ".repeat(number.to_string().len());
        let line = format!("{lead}{tail}").replace('\t', " ");
        let (indent, carets) = (" ".repeat(lead.chars().count()), "^".repeat(marked));
        let help = self
            .help
            .as_ref()
            .map(|help| format!("\nhelp: {help}"))
            .unwrap_or_default();
        format!(
            "{}\n{number} | {}\n{gutter} | {indent}{carets}{help}",
            self.message,
            line.trim_end()
        )
    }
}

impl fmt::Display for Diagnostic {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.message)?;
        self.help
            .iter()
            .try_for_each(|help| write!(f, "\nhelp: {help}"))
    }
}

impl std::error::Error for Diagnostic {}
