//! Text to tokens, by the grammar in `girl.pest`.

mod escapes;
mod lexer;
mod scan;
mod symbols;
mod templates;
#[cfg(test)]
mod tests;
pub(crate) mod tree;

use pest::Parser;

use crate::diagnostic::{Diagnostic, Result, Span};
use crate::syntax::Token;
pub use escapes::unescaped;
use grammar::{Grammar, Rule};
pub use scan::{Extent, angled, check_length, extent};
pub use templates::Templates;
use tree::Text;

/// How deep a statement's parentheses may nest.
pub const MAX_NESTING: usize = 128;
/// The most bytes in a statement, apart from its texts and backquoted names. Reading takes hundreds of times as many.
pub const MAX_LENGTH: usize = 256 << 10;

/// pest's output is kept in the tree: deriving it would make every user build pest's own compiler and a C shim,
/// which doubles the time of a clean build. A test keeps it in step with the grammars.
#[allow(dead_code, clippy::all, reason = "generated")]
mod grammar {
    pub(super) struct Grammar;
    include!("grammar.generated");
}

pub(crate) fn too_deep(span: Span) -> Diagnostic {
    Diagnostic::new(
        span,
        format!("parentheses nest more than {MAX_NESTING} deep"),
    )
    .help("name a value with `'X`, and go on from it in another statement")
}

/// The tokens of `source[span]`, which is one statement in the manual's notation. Line ends in it count as blanks.
///
/// # Errors
/// A literal or a parenthesis that is not closed, nesting past [`MAX_NESTING`], length past [`MAX_LENGTH`], or a number
/// out of range.
pub fn manual(source: &str, span: Span) -> Result<Vec<Token>> {
    Text::manual(source, &scan::masked(source, span)?, span).tokens()
}

/// As [`manual`], where each further line of the statement may repeat the `G` in column 1.
///
/// # Errors
/// As [`manual`].
pub fn g_lines(source: &str, span: Span) -> Result<Vec<Token>> {
    let mut masked = scan::masked(source, span)?;
    if masked.as_bytes().contains(&b'\n') {
        let unmarked = |line: &str| match line.strip_prefix('G') {
            Some(rest) if rest.starts_with(char::is_whitespace) => format!(" {rest}"),
            _ => line.to_owned(),
        };
        let mut lines = masked.split_inclusive('\n');
        let first = lines.next().unwrap_or_default().to_owned();
        masked = lines
            .fold(first, |text, line| text + &unmarked(line))
            .into();
    }
    Text::manual(source, &masked, span).tokens()
}

impl Text<'_> {
    pub fn tokens(self) -> Result<Vec<Token>> {
        lexer::tokens(self).map_or_else(|| self.tokens_by_grammar(), Ok)
    }

    fn tokens_by_grammar(self) -> Result<Vec<Token>> {
        let pairs = Grammar::parse(Rule::body, self.masked)
            .map_err(|_| Diagnostic::new(self.span(), "this is not a GIRL statement"))?;
        let pairs = pairs.filter(|pair| pair.as_rule() != Rule::EOI);
        pairs
            .map(|pair| {
                Ok(Token {
                    span: self.place(&pair),
                    symbol: self.matched(pair)?,
                })
            })
            .collect()
    }
}
