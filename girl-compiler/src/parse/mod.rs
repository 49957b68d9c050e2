//! Text to tokens, by the grammar in `girl.pest`.

mod escapes;
mod scan;
pub(crate) mod tree;

use pest::Parser;
use pest::iterators::Pair;

use crate::diagnostic::{Diagnostic, Result, Span};
use crate::syntax::{Kind, Label, Name, Notation, Operand, Symbol, Target, Token, Transfer};
pub use escapes::unescaped;
use grammar::{Grammar, Rule};
pub use scan::{Extent, angled, check_length, extent};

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
    tokens(
        source,
        &scan::masked(source, span)?,
        span.start,
        Notation::Manual,
    )
}

/// As [`manual`], where each further line of the statement may repeat the `G` in column 1.
///
/// # Errors
/// As [`manual`].
pub fn g_lines(source: &str, span: Span) -> Result<Vec<Token>> {
    let mut masked = scan::masked(source, span)?;
    if masked.contains("\nG") {
        let unmarked = |line: &str| match line.strip_prefix('G') {
            Some(rest) if rest.starts_with(char::is_whitespace) => format!(" {rest}"),
            _ => line.to_owned(),
        };
        let mut lines = masked.split_inclusive('\n');
        let first = lines.next().unwrap_or_default().to_owned();
        masked = lines.fold(first, |text, line| text + &unmarked(line));
    }
    tokens(source, &masked, span.start, Notation::Manual)
}

/// The tokens of `masked`, which stands for the same number of bytes of `source` from `offset` on.
pub(crate) fn tokens(
    source: &str,
    masked: &str,
    offset: usize,
    notation: Notation,
) -> Result<Vec<Token>> {
    let reader = Reader {
        source,
        offset,
        notation,
    };
    let pairs = Grammar::parse(Rule::body, masked).map_err(|_| {
        Diagnostic::new(
            Span::new(offset, offset + masked.len()),
            "this is not a GIRL statement",
        )
    })?;
    let pairs = pairs.filter(|pair| pair.as_rule() != Rule::EOI);
    pairs
        .map(|pair| {
            Ok(Token {
                span: reader.span(&pair),
                symbol: reader.symbol(pair)?,
            })
        })
        .collect()
}

struct Reader<'a> {
    source: &'a str,
    offset: usize,
    notation: Notation,
}

impl Reader<'_> {
    fn span(&self, pair: &Pair<'_, Rule>) -> Span {
        Span::new(
            self.offset + pair.as_span().start(),
            self.offset + pair.as_span().end(),
        )
    }

    /// Without the delimiter at each end.
    fn inside(&self, pair: &Pair<'_, Rule>) -> Span {
        let span = self.span(pair);
        Span::new(span.start + 1, span.end - 1)
    }

    fn name(&self, pair: &Pair<'_, Rule>) -> Result<Name> {
        let span = self.span(pair);
        let spelling = match pair.as_str().find('`') {
            Some(quote) => Span::new(span.start + quote + 1, span.end - 1),
            None => span,
        };
        let text = self.characters(pair, spelling)?;
        Ok(Name { text, span })
    }

    /// The characters at `span` of a name or a text, which has escapes if a backslash leads it.
    fn characters(&self, literal: &Pair<'_, Rule>, span: Span) -> Result<String> {
        if literal.as_str().starts_with('\\') {
            unescaped(self.source, span)
        } else {
            Ok(self.source[span.range()].to_owned())
        }
    }

    fn symbol(&self, pair: Pair<'_, Rule>) -> Result<Symbol> {
        let span = self.span(&pair);
        let part = |n: usize| {
            pair.clone()
                .into_inner()
                .nth(n)
                .expect("the grammar gives this rule that part")
        };
        Ok(match pair.as_rule() {
            Rule::word | Rule::any_name => {
                Symbol::Operand(Operand::Variable(self.name(&pair)?.text))
            }
            Rule::text => {
                Symbol::Operand(Operand::Text(self.characters(&pair, self.span(&part(0)))?))
            }
            Rule::expression => Symbol::Operand(self.quoted(self.inside(&pair))?),
            Rule::call => Symbol::Operand(Operand::Call {
                function: self.span(&part(0)),
                arguments: self.inside(&part(1)),
            }),
            Rule::new_node => Symbol::Operand(Operand::NewNode),
            Rule::spliced | Rule::block if self.notation == Notation::Manual => Symbol::Stray('{'),
            Rule::spliced => Symbol::Operand(Operand::Expression(span)),
            Rule::block => Symbol::Block,
            Rule::integer | Rule::float => Symbol::BareNumber(number(pair.as_str(), span)?),
            Rule::transfer => self.transfer(pair)?,
            Rule::define => Symbol::Define(
                pair.into_inner()
                    .skip(1)
                    .map(|name| self.name(&name))
                    .collect::<Result<_>>()?,
            ),
            Rule::open => Symbol::Open,
            Rule::comma => Symbol::Comma,
            Rule::close => Symbol::Close,
            Rule::point => Symbol::Point,
            Rule::from_top => Symbol::FromBottom(false),
            Rule::from_bottom => Symbol::FromBottom(true),
            Rule::nodes => Symbol::Kind(Kind::Node),
            Rule::numbers => Symbol::Kind(Kind::Number),
            Rule::texts => Symbol::Kind(Kind::Text),
            Rule::plus => Symbol::Plus,
            Rule::minus => Symbol::Minus,
            Rule::colon => Symbol::Colon,
            Rule::semicolon => Symbol::Semicolon,
            Rule::quote => Symbol::Quote,
            Rule::equal => Symbol::Equal,
            Rule::not_equal => Symbol::NotEqual,
            Rule::stop => Symbol::Stop,
            _ => Symbol::Stray(pair.as_str().chars().next().unwrap_or(' ')),
        })
    }

    /// What stands between double quotes: a number, or else a host expression.
    fn quoted(&self, span: Span) -> Result<Operand> {
        let code = self.source[span.range()].trim();
        let digits = code.strip_prefix(['-', '+']).unwrap_or(code);
        let whole = |rule| Grammar::parse(rule, digits).is_ok_and(|pairs| pairs.as_str() == digits);
        if code.is_empty() {
            let quotes = Span::new(span.start - 1, span.end + 1);
            Err(Diagnostic::new(
                quotes,
                "expected a number or an expression between the double quotes",
            )
            .help("the empty text is written `'//'`"))
        } else if whole(Rule::float) || whole(Rule::integer) {
            number(code, span)
        } else {
            Ok(Operand::Expression(span))
        }
    }

    fn transfer(&self, pair: Pair<'_, Rule>) -> Result<Symbol> {
        let mut parts = pair.into_inner();
        let last = parts
            .next_back()
            .expect("the grammar ends a transfer with its target");
        let (doubles, names): (Vec<_>, Vec<_>) =
            parts.partition(|part| part.as_rule() == Rule::double);
        let target_span = self.span(&last);
        let target = match (last.as_rule(), last.as_str(), self.notation) {
            (Rule::block, _, Notation::Manual) => return Ok(Symbol::Stray('/')),
            (Rule::block, ..) => Target::Host,
            (Rule::integer, digits, _) => {
                Target::Label(Label::Number(integer(digits, target_span)?))
            }
            (_, "break", Notation::Rust) => Target::Break,
            (_, "continue", Notation::Rust) => Target::Continue,
            (_, "return", Notation::Rust) => Target::Return,
            (_, word, _) => Target::Label(Label::Word(word.to_owned())),
        };
        let names = names
            .iter()
            .map(|name| self.name(name))
            .collect::<Result<_>>()?;
        Ok(Symbol::Transfer(Transfer {
            double: !doubles.is_empty(),
            names,
            target,
            target_span,
        }))
    }
}

fn integer(digits: &str, span: Span) -> Result<i64> {
    digits
        .parse()
        .map_err(|_| Diagnostic::new(span, "this integer does not fit an i64"))
}

fn number(digits: &str, span: Span) -> Result<Operand> {
    if !digits.contains(['.', 'e', 'E']) {
        return integer(digits, span).map(Operand::Int);
    }
    let float = digits.parse().ok().filter(|float: &f64| float.is_finite());
    float
        .map(Operand::Float)
        .ok_or_else(|| Diagnostic::new(span, "this number does not fit an f64"))
}
