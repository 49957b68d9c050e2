//! Reading the words of a command.

use girl_compiler::diagnostic::{Diagnostic, Result, Span};
use girl_compiler::syntax::{Label, Name};

/// A place in a line. Every method passes over blanks first, and none passes the end of the line.
#[derive(Clone, Copy)]
pub struct Cursor<'a> {
    /// The whole text, which spans count in.
    pub source: &'a str,
    pub at: usize,
    pub end: usize,
}

/// The bytes in the word that `text` starts with; 0 if it starts with none.
#[inline]
pub fn word_length(text: &str) -> usize {
    let is_plain = |byte: &u8| byte.is_ascii_alphanumeric() || *byte == b'_';
    let plain = text.bytes().take_while(is_plain).count();
    match (text.as_bytes().first(), text.as_bytes().get(plain)) {
        (Some(b'0'..=b'9'), _) => 0,
        (_, Some(0x80..)) => unicode_word_length(text),
        _ => plain,
    }
}

#[inline(never)]
fn unicode_word_length(text: &str) -> usize {
    if !text.starts_with(|c| c == '_' || unicode_ident::is_xid_start(c)) {
        return 0;
    }
    text.find(|c| !unicode_ident::is_xid_continue(c))
        .unwrap_or(text.len())
}

impl<'a> Cursor<'a> {
    pub fn new(source: &'a str, span: Span) -> Self {
        Self {
            source,
            at: span.start,
            end: span.end,
        }
    }

    /// What is left of the line.
    #[inline]
    pub fn rest(&mut self) -> &'a str {
        let rest = &self.source[self.at..self.end];
        // Most calls find no blank or one, and telling that is much quicker than trimming.
        let rest = match rest.as_bytes() {
            [b'!'..=b'~', ..] | [] => return rest,
            [b' ', b'!'..=b'~', ..] => &rest[1..],
            _ => rest.trim_start(),
        };
        self.at = self.end - rest.len();
        rest
    }

    pub fn is_at_end(&mut self) -> bool {
        self.rest().is_empty()
    }

    /// Passes over `length` bytes, and gives their place.
    pub fn take(&mut self, length: usize) -> Span {
        self.at += length;
        Span::new(self.at - length, self.at)
    }

    /// Passes over the rest of the line, and gives its place.
    pub fn take_rest(&mut self) -> Span {
        let length = self.rest().trim_end().len();
        self.take(length)
    }

    /// Passes over `mark`, if it is next.
    #[inline(always)]
    pub fn eat(&mut self, mark: &str) -> Option<Span> {
        self.rest().starts_with(mark).then(|| self.take(mark.len()))
    }

    /// The word that is next, or the empty string.
    pub fn peek_word(&mut self) -> &'a str {
        let rest = self.rest();
        &rest[..word_length(rest)]
    }

    /// Passes over `keyword`, if it is the next word in any letter case.
    #[inline]
    pub fn eat_keyword(&mut self, keyword: &str) -> Option<Span> {
        let start = self.rest().get(..keyword.len())?;
        (start.eq_ignore_ascii_case(keyword) && self.peek_word().len() == keyword.len())
            .then(|| self.take(keyword.len()))
    }

    /// Passes over a mark or a keyword, if it is next.
    #[inline]
    pub fn eat_token(&mut self, token: &str) -> Option<Span> {
        if word_length(token) > 0 {
            self.eat_keyword(token)
        } else {
            self.eat(token)
        }
    }

    /// Passes over a mark or a keyword that must be next.
    #[inline]
    pub fn expect(&mut self, token: &str) -> Result<Span> {
        self.eat_token(token)
            .ok_or_else(|| self.expected(&format!("`{token}`")))
    }

    /// A word, or any name in backquotes.
    pub fn name(&mut self) -> Result<Name> {
        let escapes = self.rest().starts_with("\\`");
        if let Some(quoted) = self.rest()[usize::from(escapes)..].strip_prefix('`') {
            let length = quoted.find('`').ok_or_else(|| self.unclosed('`'))?;
            let span = self.take(usize::from(escapes) + length + 2);
            let text = if escapes {
                girl_compiler::parse::unescaped(
                    self.source,
                    Span::new(span.start + 2, span.end - 1),
                )?
            } else {
                quoted[..length].to_owned()
            };
            return Ok(Name { text, span });
        }
        match self.peek_word() {
            "" => Err(self.expected("a name")),
            word => Ok(Name {
                text: word.to_owned(),
                span: self.take(word.len()),
            }),
        }
    }

    /// A `"string"`, if one is next. Two double quotes inside it stand for one.
    pub fn string(&mut self) -> Result<Option<(String, Span)>> {
        let rest = self.rest();
        let mut length = 0;
        while let Some(piece) = rest[length..].strip_prefix('"') {
            length += piece.find('"').ok_or_else(|| self.unclosed('"'))? + 2;
        }
        if length == 0 {
            return Ok(None);
        }
        let text = match &rest[1..length - 1] {
            doubled if doubled.contains('"') => doubled.replace("\"\"", "\""),
            plain => plain.to_owned(),
        };
        Ok(Some((text, self.take(length))))
    }

    /// A word or an integer.
    pub fn label(&mut self) -> Result<(Label, Span)> {
        let (word, rest) = (self.peek_word(), self.rest());
        if !word.is_empty() {
            return Ok((Label::Word(word.to_owned()), self.take(word.len())));
        }
        let digits = rest.bytes().take_while(u8::is_ascii_digit).count();
        let number = rest[..digits]
            .parse()
            .map_err(|_| self.expected("a label"))?;
        Ok((Label::Number(number), self.take(digits)))
    }

    /// The error for something else than `what` at this place.
    pub fn expected(&mut self, what: &str) -> Diagnostic {
        let rest = self.rest();
        let length = word_length(rest).max(rest.chars().next().map_or(0, char::len_utf8));
        let found = match &rest[..length] {
            "" => "nothing more".to_owned(),
            token => format!("`{token}`"),
        };
        Diagnostic::new(
            Span::new(self.at, self.at + length),
            format!("expected {what}, and found {found}"),
        )
    }

    fn unclosed(&self, quote: char) -> Diagnostic {
        Diagnostic::new(
            Span::new(self.at, self.at + 1),
            format!("this {quote} is not closed on its line"),
        )
    }
}
