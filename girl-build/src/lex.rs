//! Just enough of Rust's lexer to tell code from strings and comments. Rust's own refuses the manual's notation.

/// What a text starts with.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Piece {
    Comment,
    /// A string or a character.
    Literal,
    /// An identifier, a keyword or a number.
    Word,
    /// A lifetime or a loop label.
    Lifetime,
    Other(char),
}

pub(crate) fn is_word_character(c: char) -> bool {
    c == '_' || c.is_alphanumeric()
}

fn word_length(text: &str) -> usize {
    text.find(|c| !is_word_character(c)).unwrap_or(text.len())
}

/// The piece that `text` starts with, and its length, which is `None` if it is never closed.
pub(crate) fn piece(text: &str) -> Option<(Piece, Option<usize>)> {
    let first = text.chars().next()?;
    Some(if text.starts_with("//") {
        (Piece::Comment, text.find('\n').or(Some(text.len())))
    } else if text.starts_with("/*") {
        (Piece::Comment, block_comment(text))
    } else if let Some((inside, closer)) = raw_string(text) {
        (
            Piece::Literal,
            text[inside..]
                .find(&closer)
                .map(|length| inside + length + closer.len()),
        )
    } else if first == '"'
        || text.starts_with("'\\")
        || (first == '\'' && text.chars().nth(2) == Some('\''))
    {
        (Piece::Literal, quoted(text, first))
    } else if first == '\'' {
        (Piece::Lifetime, Some(1 + word_length(&text[1..])))
    } else if is_word_character(first) {
        (Piece::Word, Some(word_length(text)))
    } else {
        (Piece::Other(first), Some(first.len_utf8()))
    })
}

fn block_comment(text: &str) -> Option<usize> {
    let (mut depth, mut at) = (1_usize, 2);
    while depth > 0 {
        match text.as_bytes().get(at..at + 2)? {
            b"/*" => (depth, at) = (depth + 1, at + 2),
            b"*/" => (depth, at) = (depth - 1, at + 2),
            _ => at += 1,
        }
    }
    Some(at)
}

/// Where the inside of a raw string starts, and what closes it.
fn raw_string(text: &str) -> Option<(usize, String)> {
    let hashes = text
        .strip_prefix(['b', 'c'])
        .unwrap_or(text)
        .strip_prefix('r')?;
    let inside = hashes.trim_start_matches('#').strip_prefix('"')?;
    Some((
        text.len() - inside.len(),
        format!("\"{}", &hashes[..hashes.len() - inside.len() - 1]),
    ))
}

fn quoted(text: &str, quote: char) -> Option<usize> {
    let mut characters = text.char_indices().skip(1);
    loop {
        match characters.next()? {
            (_, '\\') => drop(characters.next()),
            (at, next) if next == quote => return Some(at + 1),
            _ => {}
        }
    }
}

/// The names in `code` that may be variables, each with its offset: words that are no field, method or part of a
/// path, and those that a format string may capture.
pub(crate) fn variables(code: &str) -> Vec<(&str, usize)> {
    let (mut found, mut at) = (Vec::new(), 0);
    while let Some((piece, Some(length))) = self::piece(&code[at..]) {
        let (text, after) = code[at..].split_at(length);
        if piece == Piece::Word {
            let before = code[..at].trim_end();
            let is_member =
                (before.ends_with('.') && !before.ends_with("..")) || before.ends_with("::");
            let leads =
                after.starts_with("::") || (after.starts_with('!') && !after.starts_with("!="));
            found.extend((!is_member && !leads).then_some((text, at)));
        } else if piece == Piece::Literal {
            let fields = text
                .split('{')
                .skip(1)
                .filter_map(|it| Some(it.split_once('}')?.0));
            let names = fields.flat_map(|field| field.split(|c| !is_word_character(c)));
            found.extend(names.filter(|name| !name.is_empty()).map(|name| (name, at)));
        }
        at += length;
    }
    found
}
