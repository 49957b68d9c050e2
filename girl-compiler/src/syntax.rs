//! The tree that both notations parse to.
//!
//! It is kept flat, with [`Symbol::Open`], [`Symbol::Comma`] and [`Symbol::Close`] for its branches,
//! so that no later stage recurses, and neither does `Drop`.

use std::fmt;

use crate::diagnostic::Span;

/// The two ways to write GIRL.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Notation {
    /// As in the 1973 manual: `A+B'X//DONE`.
    Manual,
    /// As Rust's lexer allows: `a+b 'x / /done;`.
    Rust,
}

/// A symbol and its place.
#[derive(Clone, Debug, PartialEq)]
pub struct Token {
    /// What it is.
    pub symbol: Symbol,
    /// Where it is.
    pub span: Span,
}

impl Token {
    /// Whether this is `word` with no backquotes, in which it would be a name like any other.
    pub fn is_word(&self, word: &str) -> bool {
        matches!(&self.symbol, Symbol::Operand(Operand::Variable(name)) if name == word)
            && self.span.range().len() == word.len()
    }
}

/// One piece of a statement. Which operation it belongs to depends on the path that leads to it.
#[derive(Clone, Debug, PartialEq)]
pub enum Symbol {
    /// Something with a value.
    Operand(Operand),
    /// A number written without the manual's double quotes.
    BareNumber(Operand),
    /// `{ ... }`: a host expression, or host statements where a statement starts.
    Block,
    /// `+`
    Plus,
    /// `-`
    Minus,
    /// `.`, which starts an index.
    Point,
    /// The `+` (false) or `-` (true) after an index's point.
    FromBottom(bool),
    /// The `=`, `.` or `/` after an index's point.
    Kind(Kind),
    /// `:`
    Colon,
    /// `;`
    Semicolon,
    /// `'`
    Quote,
    /// `=`
    Equal,
    /// `#`, or `!=`
    NotEqual,
    /// `?`
    Stop,
    /// `/F` or `//S`.
    Transfer(Transfer),
    /// `DEFINE` and its names.
    Define(Vec<Name>),
    /// `(`
    Open,
    /// `,`
    Comma,
    /// `)`
    Close,
    /// A character that starts nothing.
    Stray(char),
}

/// Something with a value.
#[derive(Clone, Debug, PartialEq)]
pub enum Operand {
    /// An identifier, without its backquotes if it had them.
    Variable(String),
    /// An integer literal.
    Int(i64),
    /// A float literal.
    Float(f64),
    /// A text literal.
    Text(String),
    /// `$`
    NewNode,
    /// A host expression: the span of its code.
    Expression(Span),
    /// `*F(ARGS)`
    Call {
        /// The function's name.
        function: Span,
        /// What stands between the parentheses.
        arguments: Span,
    },
}

impl Operand {
    /// Whether this is a number or a text as written, and so can never be a node.
    pub fn is_literal(&self) -> bool {
        matches!(self, Self::Int(_) | Self::Float(_) | Self::Text(_))
    }
}

/// The kind that an index counts.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Kind {
    /// `=`
    Node,
    /// `.`
    Number,
    /// `/`
    Text,
}

/// A variable that a statement assigns or declares.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Name {
    /// The identifier.
    pub text: String,
    /// Where it is.
    pub span: Span,
}

/// One arm of a transfer, as written.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Transfer {
    /// Whether it has two slashes. The second arm of `/F/S` has one, and still jumps on success.
    pub double: bool,
    /// The names that are assigned only if it jumps.
    pub names: Vec<Name>,
    /// Where it goes.
    pub target: Target,
    /// Where the target is written.
    pub target_span: Span,
}

/// Where a transfer goes.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Target {
    /// A label, or a variable that holds one.
    Label(Label),
    /// `/break`
    Break,
    /// `/continue`
    Continue,
    /// `/return`
    Return,
    /// `/{ ... }`
    Host,
}

/// A statement's label.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Label {
    /// `400`
    Number(i64),
    /// `AGAIN`
    Word(String),
}

impl fmt::Display for Label {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Number(number) => number.fmt(f),
            Self::Word(word) => word.fmt(f),
        }
    }
}
