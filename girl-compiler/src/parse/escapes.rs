//! A backslash before a backquoted name or a text turns on escapes, so that any characters fit on one line.

use crate::diagnostic::{Diagnostic, Result, Span};

/// `source[span]` with `\n`, `\r`, `\t`, `\\` and `\u{HEX}` replaced by what they stand for.
///
/// # Errors
/// Any other use of a backslash.
pub fn unescaped(source: &str, span: Span) -> Result<String> {
    let (mut text, mut rest) = (String::new(), &source[span.range()]);
    while let Some((plain, escaped)) = rest.split_once('\\') {
        let (character, after) = escape(escaped).ok_or_else(|| {
            let after_backslash = span.end - escaped.len();
            Diagnostic::new(
                Span::new(after_backslash - 1, after_backslash),
                "this is no escape",
            )
            .help(r"the escapes are `\n`, `\r`, `\t`, `\\`, and a code point as in `\u{60}`")
        })?;
        text.push_str(plain);
        text.push(character);
        rest = after;
    }
    Ok(text + rest)
}

fn escape(text: &str) -> Option<(char, &str)> {
    let character = match text.chars().next()? {
        'n' => '\n',
        'r' => '\r',
        't' => '\t',
        '\\' => '\\',
        _ => {
            let (digits, after) = text.strip_prefix("u{")?.split_once('}')?;
            return Some((
                char::from_u32(u32::from_str_radix(digits, 16).ok()?)?,
                after,
            ));
        }
    };
    Some((character, &text[1..]))
}
