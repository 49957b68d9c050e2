//! What a grammar cannot do for the manual's notation: count the characters of `'/4/it's'`, and bound the nesting and
//! the length.

use std::borrow::Cow;

use super::{MAX_LENGTH, MAX_NESTING, too_deep};
use crate::diagnostic::{Diagnostic, Result, Span};

/// How far a statement in the manual's notation reaches.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Extent {
    /// The statement, without its line end.
    pub span: Span,
    /// Whether the source ended with a parenthesis still open.
    pub unfinished: bool,
    /// Whether it has a bad literal, a `)` too many, or passes a limit.
    pub malformed: bool,
    /// How much of [`MAX_LENGTH`] it takes.
    pub length: usize,
}

/// The statement that starts at byte `start` of `source`: up to the first line end outside parentheses and counted
/// texts. A malformed literal ends it at that line, for [`manual`](super::manual) to report.
pub fn extent(source: &str, start: usize) -> Extent {
    let mut scanner = Scanner::new(source, start);
    let malformed = scanner.run(Some('\n')).is_err();
    let length = scanner.rest().bytes().position(|byte| byte == b'\n');
    let end = length.map_or(source.len(), |length| scanner.at + length);
    Extent {
        span: Span::new(start, end),
        unfinished: !malformed && !scanner.open.is_empty(),
        malformed,
        length: scanner.length(end),
    }
}

/// Holds any line to [`MAX_LENGTH`], whether or not it is GIRL.
///
/// # Errors
/// `source[span]` is too long.
pub fn check_length(source: &str, span: Span) -> Result<()> {
    if span.range().len() <= MAX_LENGTH {
        return Ok(());
    }
    let mut scanner = Scanner::new(&source[..span.end], span.start);
    // Any other error only means that no further text is found.
    let _ = scanner.run(None);
    scanner.check_length(span.end)
}

/// What stands in `girl!<...>`, from byte `start` of `source` up to the `>`.
///
/// # Errors
/// A malformed literal, or no `>`.
pub fn angled(source: &str, start: usize) -> Result<Span> {
    let mut scanner = Scanner::new(source, start);
    let scanned = scanner.run(Some('>'));
    if scanned.is_ok() && scanner.at < source.len() {
        return Ok(Span::new(start, scanner.at));
    }
    // An error past the statement's end is in the Rust after it.
    let end = extent(source, start).span.end;
    Err(scanned
        .err()
        .filter(|error| error.span.start < end)
        .unwrap_or_else(|| {
            Diagnostic::new(Span::new(start - 1, start), "this `<` is never closed").help("add `>`")
        }))
}

/// `source[span]` with filler inside its texts, expressions and arguments.
pub(super) fn masked(source: &str, span: Span) -> Result<Cow<'_, str>> {
    let mut scanner = Scanner::new(&source[..span.end], span.start);
    let (mut masked, mut copied) = (String::new(), span.start);
    scanner.run_with(None, |hidden| {
        masked.reserve(span.range().len() - masked.len());
        masked.push_str(&source[copied..hidden.start]);
        masked.extend(std::iter::repeat_n('x', hidden.range().len()));
        copied = hidden.end;
    })?;
    if let Some(&open) = scanner.open.last() {
        return Err(Diagnostic::new(
            Span::new(open, open + 1),
            "this parenthesis is never closed",
        )
        .help("add `)`"));
    }
    let rest = &source[copied..span.end];
    Ok(match masked.is_empty() {
        true => rest.into(),
        false => (masked + rest).into(),
    })
}

/// Whether the scanner has anything to do at a byte. It passes over runs of the others at once.
const IS_MARK: [bool; 256] = {
    let (mut table, marks) = ([false; 256], b"\n>\"`'*()");
    let mut at = 0;
    while at < marks.len() {
        table[marks[at] as usize] = true;
        at += 1;
    }
    table
};

struct Scanner<'a> {
    source: &'a str,
    start: usize,
    at: usize,
    /// The bytes so far inside texts and backquoted names.
    quoted: usize,
    /// Where the parentheses that are still open stand.
    open: Vec<usize>,
}

impl<'a> Scanner<'a> {
    fn new(source: &'a str, at: usize) -> Self {
        Self {
            source,
            start: at,
            at,
            quoted: 0,
            open: Vec::new(),
        }
    }

    fn rest(&self) -> &'a str {
        &self.source[self.at..]
    }

    fn here(&self) -> Span {
        Span::new(self.at, self.at + 1)
    }

    fn length(&self, end: usize) -> usize {
        end - self.start - self.quoted
    }

    #[inline]
    fn check_length(&self, end: usize) -> Result<()> {
        if self.length(end) <= MAX_LENGTH {
            Ok(())
        } else {
            Err(self.too_long())
        }
    }

    #[cold]
    fn too_long(&self) -> Diagnostic {
        let message = format!("this statement is longer than {} KiB", MAX_LENGTH >> 10);
        let help = if self.open.is_empty() {
            "make several of it"
        } else {
            "make several of it, or close the parenthesis that keeps it open"
        };
        Diagnostic::new(Span::new(self.start, self.start), message).help(help)
    }

    fn run(&mut self, end: Option<char>) -> Result<()> {
        self.run_with(end, |_| {})
    }

    /// Scans up to `end`, and calls `hide` with the inside of each text, expression and list of arguments.
    fn run_with(&mut self, end: Option<char>, mut hide: impl FnMut(Span)) -> Result<()> {
        // While inside a call's arguments: where they start, and how many parentheses were open before.
        let mut call: Option<(usize, usize)> = None;
        while let Some(next) = self.next_mark()? {
            let literal = match next {
                '\n' if end == Some(next) && self.open.is_empty() => break,
                '>' if end == Some(next) && call.is_none() => break,
                '"' | '`' => Some(self.delimited(self.at + 1, next)?),
                '\'' if call.is_none() && self.rest().starts_with("'/") => Some(self.text()?),
                '*' if call.is_none() => {
                    let name = |c: char| c.is_alphanumeric() || matches!(c, '_' | ':' | ' ' | '\t');
                    let after = self.rest()[1..].trim_start_matches(name);
                    call = after
                        .starts_with('(')
                        .then(|| (self.source.len() - after.len() + 1, self.open.len()));
                    None
                }
                '(' if self.open.len() == MAX_NESTING => return Err(too_deep(self.here())),
                '(' => {
                    self.open.push(self.at);
                    None
                }
                ')' => {
                    self.open.pop().ok_or_else(|| {
                        Diagnostic::new(self.here(), "this parenthesis closes nothing")
                    })?;
                    if let Some((start, _)) = call.take_if(|(_, depth)| *depth == self.open.len()) {
                        hide(Span::new(start, self.at));
                    }
                    None
                }
                _ => None,
            };
            if let (Some(inside), None) = (literal, call) {
                hide(inside);
            }
            self.at = literal.map_or(self.at + 1, |inside| inside.end + 1);
            if next != '"' {
                self.quoted += literal.map_or(0, |inside| inside.range().len());
            }
            self.check_length(self.at)?;
        }
        Ok(())
    }

    /// Moves to the next mark, if there is one.
    #[inline]
    fn next_mark(&mut self) -> Result<Option<char>> {
        let rest = &self.source.as_bytes()[self.at..];
        let mark = rest.iter().position(|&byte| IS_MARK[usize::from(byte)]);
        self.at += mark.unwrap_or(rest.len());
        self.check_length(self.at)?;
        Ok(mark.map(|at| char::from(rest[at])))
    }

    /// From `start` up to `closer`, on one line.
    fn delimited(&self, start: usize, closer: char) -> Result<Span> {
        let ends = |byte| char::from(byte) == closer || byte == b'\n';
        match self.source[start..].bytes().position(ends) {
            Some(length) if self.source[start + length..].starts_with(closer) => {
                Ok(Span::new(start, start + length))
            }
            _ => Err(Diagnostic::new(
                self.here(),
                format!("this {closer} is not closed on its line"),
            )),
        }
    }

    /// The characters of `'//...'` or `'/N/...'`.
    fn text(&self) -> Result<Span> {
        let after_count = self.rest()[2..].trim_start_matches(|c: char| c.is_ascii_digit());
        let count = &self.source[self.at + 2..self.source.len() - after_count.len()];
        let Some(characters) = after_count.strip_prefix('/') else {
            return Err(Diagnostic::new(self.here(), "expected a text after `'/`")
                .help("write `'//ABC'`, or `'/4/it's'` with a count"));
        };
        let start = self.source.len() - characters.len();
        if count.is_empty() {
            return self.delimited(start, '\'');
        }
        match count
            .parse()
            .ok()
            .and_then(|count: usize| characters.char_indices().nth(count))
        {
            Some((length, '\'')) => Ok(Span::new(start, start + length)),
            _ => Err(Diagnostic::new(
                Span::new(self.at, start),
                format!("expected `'` after {count} characters"),
            )
            .help(
                "the count is that of the characters between the second `/` and the closing `'`",
            )),
        }
    }
}
