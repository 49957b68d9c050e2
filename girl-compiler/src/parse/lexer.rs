//! A fast path beside the rule `body` of `girl.pest`, on which a long script would spend most of its time.
//!
//! The grammar stays the definition. This lexer gives up on a call and on anything malformed, and the grammar then
//! reads the statement, so every error comes from there. A differential test holds the two to the same tokens.

use pest::unicode::{XID_CONTINUE, XID_START};

use super::grammar::Rule;
use super::tree::Text;
use crate::diagnostic::Span;
use crate::syntax::Token;

/// Room for the lexemes of most statements.
const USUAL_LEXEMES: usize = 16;

/// A match of one rule of the grammar: a token, or a part of one.
#[derive(Clone, Copy)]
pub(super) struct Lexeme {
    pub rule: Rule,
    pub span: Span,
}

/// Fills `lexemes` with the tokens of `text`, where a transfer and a `DEFINE` are each followed by their parts.
/// Gives `None` to leave the text to the grammar.
pub(super) fn lex(text: Text<'_>, lexemes: &mut Vec<Lexeme>) -> Option<()> {
    lexemes.clear();
    let mut lexer = Lexer {
        text,
        lexemes,
        at: 0,
        in_index: false,
        parentheses: 1,
    };
    while let Some(first) = lexer.peek() {
        lexer.token(first)?;
    }
    (lexer.parentheses == 1).then_some(())
}

/// The tokens that the grammar gives for `text`, or `None` to leave it to the grammar.
pub(super) fn tokens(text: Text<'_>) -> Option<Vec<Token>> {
    let mut lexemes = Vec::with_capacity(USUAL_LEXEMES);
    lex(text, &mut lexemes)?;
    let (mut tokens, mut rest) = (Vec::with_capacity(lexemes.len()), &lexemes[..]);
    while let Some((&token, after)) = rest.split_first() {
        let is_part = |next: &&Lexeme| next.span.start < token.span.end;
        let parts;
        (parts, rest) = after.split_at(after.iter().take_while(is_part).count());
        tokens.push(Token {
            symbol: text.symbol(token, parts).ok()?,
            span: token.span,
        });
    }
    Some(tokens)
}

/// The rule and the length of the number that `bytes` start with.
pub(super) fn number(bytes: &[u8]) -> Option<(Rule, usize)> {
    let past_digits = |at: usize| Some(at + digits(bytes.get(at..)?)).filter(|&end| end > at);
    let whole = past_digits(0)?;
    let fraction = match bytes.get(whole) {
        Some(b'.') => past_digits(whole + 1).unwrap_or(whole),
        _ => whole,
    };
    let exponent = match bytes[fraction..] {
        [b'e' | b'E', b'+' | b'-', ..] => past_digits(fraction + 2),
        [b'e' | b'E', ..] => past_digits(fraction + 1),
        _ => None,
    };
    Some(match exponent.unwrap_or(fraction) {
        end if end == whole => (Rule::integer, end),
        end => (Rule::float, end),
    })
}

/// How many digits `bytes` start with.
pub(super) fn digits(bytes: &[u8]) -> usize {
    bytes.iter().take_while(|it| it.is_ascii_digit()).count()
}

struct Lexer<'a> {
    text: Text<'a>,
    lexemes: &'a mut Vec<Lexeme>,
    /// The next byte of the masked text.
    at: usize,
    /// Whether the grammar would be in `index_rest`, where some marks have another meaning.
    in_index: bool,
    /// A stack of bits above a leading 1. For each open parenthesis, it says whether that is part of an index.
    parentheses: u64,
}

impl<'a> Lexer<'a> {
    fn rest(&self) -> &'a [u8] {
        &self.text.masked.as_bytes()[self.at..]
    }

    /// Passes over a lexeme of this rule and length.
    #[inline]
    fn take(&mut self, (rule, length): (Rule, usize)) {
        let start = self.text.offset + self.at;
        let span = Span::new(start, start + length);
        self.lexemes.push(Lexeme { rule, span });
        self.at += length;
    }

    /// Passes over a token whose parts `take_parts` passes over.
    fn take_whole(&mut self, rule: Rule, take_parts: fn(&mut Self) -> Option<()>) -> Option<()> {
        let whole = self.lexemes.len();
        self.take((rule, 0));
        take_parts(self)?;
        self.lexemes[whole].span.end = self.text.offset + self.at;
        Some(())
    }

    /// Passes over blanks, and gives the byte after them.
    #[inline]
    fn peek(&mut self) -> Option<u8> {
        loop {
            match *self.rest().first()? {
                b' ' => self.at += 1,
                byte if byte.is_ascii_graphic() => return Some(byte),
                _ => {
                    let masked = self.text.masked;
                    self.at = masked.len() - masked[self.at..].trim_start().len();
                    return self.rest().first().copied();
                }
            }
        }
    }

    /// Passes over blanks, and then over `mark` if it is next.
    fn eat(&mut self, mark: u8) -> bool {
        let is_next = self.peek() == Some(mark);
        self.at += usize::from(is_next);
        is_next
    }

    /// Passes over the token that starts here with the byte `first`.
    #[inline]
    fn token(&mut self, first: u8) -> Option<()> {
        let in_index = std::mem::take(&mut self.in_index);
        let (rule, length) = match first {
            b'+' | b'-' | b'=' | b'.' | b'/' if in_index => {
                self.in_index = true;
                let rule = match first {
                    b'+' => Rule::from_top,
                    b'-' => Rule::from_bottom,
                    b'=' => Rule::nodes,
                    b'.' => Rule::numbers,
                    _ => Rule::texts,
                };
                (rule, 1)
            }
            b'0'..=b'9' if in_index => (Rule::integer, digits(self.rest())),
            b'0'..=b'9' => number(self.rest())?,
            b'.' => {
                self.in_index = true;
                (Rule::point, 1)
            }
            b'(' => {
                self.parentheses = self.parentheses.checked_mul(2)? | u64::from(in_index);
                self.in_index = in_index;
                (Rule::open, 1)
            }
            b',' => {
                self.in_index = self.parentheses > 1 && self.parentheses & 1 == 1;
                (Rule::comma, 1)
            }
            b')' if self.parentheses > 1 => {
                self.parentheses >>= 1;
                (Rule::close, 1)
            }
            b'/' => return self.take_whole(Rule::transfer, Self::transfer),
            b'+' => (Rule::plus, 1),
            b'-' => (Rule::minus, 1),
            b':' => (Rule::colon, 1),
            b';' => (Rule::semicolon, 1),
            b'=' => (Rule::equal, 1),
            b'#' => (Rule::not_equal, 1),
            b'?' => (Rule::stop, 1),
            b'$' => (Rule::new_node, 1),
            b'"' => (Rule::expression, self.through(1, b'"')?),
            b'\'' => self.text_literal().unwrap_or((Rule::quote, 1)),
            b'\\' => self.name().or_else(|| self.text_literal())?,
            b'{' => self.braces()?,
            _ => self.name()?,
        };
        if self.rest()[..length] == *b"DEFINE" {
            return self.take_whole(Rule::define, Self::definition);
        }
        self.take((rule, length));
        Some(())
    }

    /// The length of the rest up to and including the first `closer` from byte `from` of it on.
    fn through(&self, from: usize, closer: u8) -> Option<usize> {
        let inside = self.rest()[from..].iter().position(|&it| it == closer)?;
        Some(from + inside + 1)
    }

    // Each of the next four gives the rule and the length of the token that starts here, if it is of that sort.

    #[inline(always)]
    fn word(&self) -> Option<(Rule, usize)> {
        let rest = self.rest();
        let is_plain = |byte: &&u8| byte.is_ascii_alphanumeric() || **byte == b'_';
        let mut length = rest.iter().take_while(is_plain).count();
        if rest.get(length).is_some_and(|byte| !byte.is_ascii()) {
            let rest = &self.text.masked[self.at..];
            rest.chars()
                .next()
                .filter(|&it| it == '_' || XID_START(it))?;
            length = rest.find(|it| !XID_CONTINUE(it)).unwrap_or(rest.len());
        }
        (length > 0 && !rest[0].is_ascii_digit()).then_some((Rule::word, length))
    }

    #[inline(always)]
    fn name(&self) -> Option<(Rule, usize)> {
        match self.rest() {
            [b'`', ..] => Some((Rule::any_name, self.through(1, b'`')?)),
            [b'\\', b'`', ..] => Some((Rule::any_name, self.through(2, b'`')?)),
            _ => self.word(),
        }
    }

    fn text_literal(&self) -> Option<(Rule, usize)> {
        let rest = self.rest();
        let count = rest
            .strip_prefix(b"\\")
            .unwrap_or(rest)
            .strip_prefix(b"'/")?;
        let characters = count[digits(count)..].strip_prefix(b"/")?;
        let length = self.through(rest.len() - characters.len(), b'\'')?;
        Some((Rule::text, length))
    }

    fn braces(&self) -> Option<(Rule, usize)> {
        match self.rest() {
            [b'{', b'=', b'}', ..] => Some((Rule::spliced, 3)),
            [b'{', b'}', ..] => Some((Rule::block, 2)),
            _ => None,
        }
    }

    /// Passes over blanks, and then over a name if one is next.
    fn take_name(&mut self) -> Option<()> {
        self.peek()?;
        self.name().map(|name| self.take(name))
    }

    /// As in the grammar, the token takes a last comma, or else the blanks after its last name.
    fn definition(&mut self) -> Option<()> {
        self.take((Rule::define_word, "DEFINE".len()));
        self.take_name()?;
        while self.eat(b',') {
            let after_comma = self.at;
            if self.take_name().is_none() {
                self.at = after_comma;
                break;
            }
        }
        Some(())
    }

    fn transfer(&mut self) -> Option<()> {
        self.at += "/".len();
        if self.peek()? == b'/' {
            self.take((Rule::double, 1));
        }
        while self.eat(b'\'') {
            self.take_name()?;
        }
        let target = match self.peek()? {
            b'0'..=b'9' => (Rule::integer, digits(self.rest())),
            b'{' => self.braces().filter(|&(rule, _)| rule == Rule::block)?,
            _ => self.word()?,
        };
        self.take(target);
        Some(())
    }
}
