//! Finds the GIRL statements among the Rust.

use girl_compiler::diagnostic::{Diagnostic, Result, Span};
use girl_compiler::rust::MAX_DEPTH;
use girl_compiler::{parse, pirl};

use crate::card::{Card, Execute, Form};
use crate::error::{Checked, MAX_ERRORS, checked};
use crate::lex::{self, Piece};

/// Where the output goes.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Use {
    Alone,
    /// Into `include!`, which takes no inner attributes.
    Included,
}

pub(crate) struct Scanned<'a> {
    pub source: &'a str,
    pub cards: Vec<Card<'a>>,
    /// The source without its comments, and with plain Rust of the same length for each card.
    pub rust: String,
    /// The `!` of each `//!` and `/*!` that must become a plain comment.
    pub inner_docs: Vec<Span>,
}

pub(crate) fn scan(source: &str, used: Use) -> Checked<Scanned<'_>> {
    let scanned = Scanned {
        source,
        cards: Vec::new(),
        rust: String::new(),
        inner_docs: Vec::new(),
    };
    let mut scanner = Scanner {
        source,
        used,
        scanned,
        open: Vec::new(),
        executes: Vec::new(),
        latest: None,
        errors: Vec::new(),
    };
    while scanner.at() < source.len() && scanner.errors.len() < MAX_ERRORS {
        if let Err(error) = scanner.next() {
            scanner.errors.push(error);
            break;
        }
    }
    checked(scanner.scanned, scanner.errors)
}

struct Scanner<'a> {
    source: &'a str,
    used: Use,
    scanned: Scanned<'a>,
    /// For each open bracket, how many `executes` stood before it.
    open: Vec<usize>,
    /// Those whose block is still open.
    executes: Vec<Execute<'a>>,
    latest: Option<Execute<'a>>,
    errors: Vec<Diagnostic>,
}

impl<'a> Scanner<'a> {
    fn at(&self) -> usize {
        self.scanned.rust.len()
    }

    /// Passes over the source up to `end`, and leaves blanks in the Rust.
    fn blank(&mut self, end: usize) {
        let blanks = self.source[self.at()..end]
            .bytes()
            .map(|byte| if byte == b'\n' { '\n' } else { ' ' });
        self.scanned.rust.extend(blanks);
    }

    /// Passes over one piece of the source. An error here leaves no way to go on.
    fn next(&mut self) -> Result<()> {
        let (before, rest) = self.source.split_at(self.at());
        let here = |length| Span::new(before.len(), before.len() + length);
        let starts_line = before.is_empty() || before.ends_with('\n');
        if starts_line && is_marked(rest, 'G') {
            self.g_line();
            return Ok(());
        }
        if starts_line && is_marked(rest, 'P') {
            self.p_line();
            return Ok(());
        }
        let Some((piece, Some(length))) = lex::piece(rest) else {
            return Err(Diagnostic::new(
                here(1),
                "this string or comment is never closed",
            ));
        };
        let is_included_top = self.used == Use::Included && self.open.is_empty();
        match piece {
            Piece::Comment => {
                if is_included_top && rest[2..].starts_with('!') {
                    self.scanned
                        .inner_docs
                        .push(Span::new(before.len() + 2, before.len() + 3));
                }
                self.blank(here(length).end);
                return Ok(());
            }
            Piece::Word if matches!(&rest[..length], "girl" | "try_girl") => {
                let inside = rest[length..]
                    .strip_prefix('!')
                    .and_then(|it| it.trim_start_matches([' ', '\t']).strip_prefix('<'));
                if let Some(inside) = inside {
                    return self.angled(self.source.len() - inside.len(), rest.starts_with("try"));
                }
            }
            Piece::Other('#') if is_included_top && rest.starts_with("#![") => self.errors.push(
                Diagnostic::new(here(2), "`include!` takes no inner attribute")
                    .help("put it in the file that includes this one"),
            ),
            Piece::Other('(' | '[' | '{') if self.open.len() == MAX_DEPTH => {
                return Err(Diagnostic::new(
                    here(1),
                    format!("brackets nest more than {MAX_DEPTH} deep"),
                ));
            }
            Piece::Other('(' | '[' | '{') => self.open.push(self.executes.len()),
            Piece::Other(')' | ']' | '}') => self
                .executes
                .truncate(self.open.pop().unwrap_or(usize::MAX)),
            _ => {}
        }
        self.scanned.rust += &rest[..length];
        Ok(())
    }

    fn g_line(&mut self) {
        let text = parse::extent(self.source, self.at() + 1).span;
        let span = Span::new(self.at(), text.end);
        self.blank(span.end);
        match Execute::read(self.source, text) {
            Some(execute) => {
                // One that is wrong still names a graph, so that the lines after it get no errors of their own.
                let execute = execute
                    .map_err(|error| self.errors.push(error))
                    .unwrap_or(Execute {
                        graph: "",
                        tries: false,
                        is_strict: false,
                    });
                self.executes.push(execute);
                self.latest = Some(execute);
                self.scanned.cards.push(Card::blank(span));
            }
            None => self.card(span, text, Form::Line),
        }
    }

    fn p_line(&mut self) {
        let text = pirl::extent(self.source, self.at() + 1, Some('P')).span;
        let span = Span::new(self.at(), text.end);
        self.blank(span.end);
        self.card(span, text, Form::Line);
    }

    fn angled(&mut self, inside: usize, tries: bool) -> Result<()> {
        let (name, text) = (self.at(), parse::angled(self.source, inside)?);
        let mut before = self.scanned.rust.as_str();
        while let Some(path) = before.strip_suffix("::") {
            before = path.trim_end_matches(lex::is_word_character);
        }
        let span = Span::new(before.len(), text.end + 1);
        let starts_statement = before.trim_end().ends_with([';', '{', '}']);
        let is_statement =
            starts_statement && self.source[span.end..].trim_start().starts_with(';');
        self.scanned.rust.truncate(span.start);
        self.blank(span.end);
        let first = text.end - self.source[text.range()].trim_start().len();
        let first_end = parse::extent(&self.source[..text.end], first).span.end;
        if self.source[first_end..text.end].trim().is_empty() {
            self.card(
                span,
                text,
                Form::Angled {
                    path: &self.source[span.start..name],
                    tries,
                    is_statement,
                },
            );
        } else {
            self.errors.push(
                Diagnostic::new(
                    Span::new(inside - 1, inside),
                    "expected `>` after one statement",
                )
                .help("a statement ends with its line, unless a parenthesis is open"),
            );
        }
        Ok(())
    }

    fn card(&mut self, span: Span, text: Span, form: Form<'a>) {
        let execute = self.executes.last().copied().or(self.latest);
        match Card::read(self.source, span, text, form, execute) {
            Ok(card) => {
                if !card.is_blank() {
                    let (open, close) = if form == Form::Line {
                        ("{", "}")
                    } else {
                        ("_0!(", ")")
                    };
                    self.scanned
                        .rust
                        .replace_range(span.start..span.start + open.len(), open);
                    self.scanned.rust.replace_range(span.end - 1.., close);
                }
                self.scanned.cards.push(card);
            }
            Err(error) => self.errors.push(error),
        }
    }
}

fn is_marked(line: &str, mark: char) -> bool {
    line.strip_prefix(mark)
        .is_some_and(|rest| rest.chars().next().is_none_or(char::is_whitespace))
}
