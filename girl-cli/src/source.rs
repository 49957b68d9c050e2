//! A user's program text, and errors shown in it.

use std::cell::Cell;
use std::io::Read;
use std::path::Path;

use annotate_snippets::{AnnotationKind, Level, Origin, Renderer, Snippet};
use anyhow::Context;
use girl_compiler::diagnostic::Diagnostic;

use crate::exit::{self, Reported};

/// How many bytes of a line are shown on each side of an error. Drawing takes long over each.
const SHOWN: usize = 4096;

/// A text, and what messages call it.
pub struct Source {
    pub name: String,
    pub text: String,
    /// The start of the line last shown, and how many lines are before it, so that many errors take linear time.
    counted: Cell<(usize, usize)>,
}

impl Source {
    pub fn new(name: String, text: String) -> Self {
        Self {
            name,
            text,
            counted: Cell::default(),
        }
    }

    /// Reads a file, or standard input for `-`.
    pub fn read(path: &Path) -> anyhow::Result<Self> {
        let (name, bytes) = if path == Path::new("-") {
            let mut bytes = Vec::new();
            let read = std::io::stdin().read_to_end(&mut bytes);
            ("<stdin>".to_owned(), read.map(|_| bytes))
        } else {
            (path.display().to_string(), std::fs::read(path))
        };
        let text = bytes
            .map_err(anyhow::Error::from)
            .and_then(|bytes| Ok(girl_text::decode(&bytes)?));
        let text = text.with_context(|| format!("cannot read {name}"))?;
        Ok(Self::new(name, text))
    }

    /// Shows each error under its line, on standard error.
    pub fn report<'a>(&self, errors: impl IntoIterator<Item = &'a Diagnostic>) -> Reported {
        for error in errors {
            exit::tell(self.render(error));
        }
        Reported
    }

    fn lines_before(&self, start: usize) -> usize {
        let (from, lines) = Some(self.counted.get())
            .filter(|&(from, _)| from <= start)
            .unwrap_or_default();
        let lines = lines + self.text[from..start].matches('\n').count();
        self.counted.set((start, lines));
        lines
    }

    fn render(&self, error: &Diagnostic) -> String {
        let (text, span) = (&self.text, error.span);
        let start = text[..span.start].rfind('\n').map_or(0, |at| at + 1);
        let line = self.lines_before(start) + 1;
        let title = Level::ERROR.primary_title(&error.message);
        let placed = if span.start - start > SHOWN {
            let column = text[start..span.start].chars().count() + 1;
            title.element(Origin::path(&self.name).line(line).char_column(column))
        } else {
            let end = text[span.start..]
                .char_indices()
                .find(|&(length, character)| character == '\n' || length > SHOWN)
                .map_or(text.len(), |(length, _)| span.start + length);
            let marked = span.start - start..span.end.min(end) - start;
            let snippet = Snippet::source(&text[start..end]).path(&self.name);
            title.element(
                snippet
                    .line_start(line)
                    .annotation(AnnotationKind::Primary.span(marked)),
            )
        };
        let report = placed.elements(error.help.iter().map(|help| Level::HELP.message(help)));
        Renderer::styled().render(&[report])
    }
}
