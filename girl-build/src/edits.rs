//! Changes to the source that move no line.

use girl_compiler::diagnostic::Span;

/// The order of edits at one place.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Order {
    AfterStatement,
    BetweenStatements,
    BeforeStatement,
    Replacing,
}

#[derive(Default)]
pub(crate) struct Edits(Vec<(Span, Order, String)>);

impl Edits {
    /// Inserts `text`, which has no line end.
    pub fn insert(&mut self, at: usize, order: Order, text: impl Into<String>) {
        self.0.push((Span::new(at, at), order, text.into()));
    }

    /// Replaces `span` with `text`, and then as many line ends as `text` has fewer.
    pub fn replace(&mut self, span: Span, text: impl Into<String>) {
        self.0.push((span, Order::Replacing, text.into()));
    }

    pub fn apply(mut self, source: &str) -> String {
        self.0.sort_by_key(|&(span, order, _)| (span.start, order));
        let (mut output, mut copied) = (String::new(), 0);
        for (span, _, text) in &self.0 {
            output += &source[copied..span.start];
            output += text;
            output.extend(
                source[span.range()]
                    .matches('\n')
                    .skip(text.matches('\n').count()),
            );
            copied = span.end;
        }
        output + &source[copied..]
    }
}
