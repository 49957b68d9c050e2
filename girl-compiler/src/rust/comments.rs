//! Finds the success transfers that Rust's lexer took for comments: `a+b//done`.

use super::Invocation;
use super::source::Report;
use crate::labels::Labels;
use crate::syntax::Label;

pub(super) fn swallowed_transfers(call: Invocation<'_>, labels: &Labels) -> Vec<Report> {
    let starts_line = |word: &str| {
        let after = |line: &'_ str| {
            line.trim_start()
                .strip_prefix(word)
                .map(|rest| rest.trim_start().starts_with(':'))
        };
        call.text.lines().any(|line| after(line) == Some(true))
    };
    let suspicious = |&at: &usize| {
        let (before, word) = (&call.text[..at], first_word(&call.text[at + 2..]));
        let touches = !before.ends_with(char::is_whitespace);
        let label = word
            .parse()
            .map_or_else(|_| Label::Word(word.to_owned()), Label::Number);
        // The lost line may have taken its `;` along, and then the parser did not see the next label as one.
        let names_label =
            !word.is_empty() && (labels.position(&label).is_some() || starts_line(word));
        let line = before.rsplit('\n').next().unwrap_or_default().trim();
        let in_statement = !line.is_empty() && !line.ends_with([';', '{', '}', ',', '(']);
        let other_target = ["break", "continue", "return"].contains(&word)
            || call.text[at + 2..].starts_with(['{', '\''])
            || (word.starts_with('V') && labels.numbered().next().is_some());
        touches || names_label || (in_statement && other_target)
    };
    let report = |at: usize| {
        let word = Some(first_word(&call.text[at + 2..]))
            .filter(|word| !word.is_empty())
            .unwrap_or("label");
        Report::new(
            (call.token_before)(at),
            "Rust reads the `//` after this as a comment, not as a success transfer",
            &format!(
                "write `/ /{word}` to jump, or put a blank on each side of `//` to keep it a comment"
            ),
        )
    };
    line_comments(call.text)
        .into_iter()
        .filter(suspicious)
        .map(report)
        .collect()
}

fn first_word(text: &str) -> &str {
    text.split(|c: char| !c.is_alphanumeric() && c != '_')
        .next()
        .unwrap_or_default()
}

/// Where the `//` comments among the statements start: inside the macro's delimiters, and outside host blocks.
fn line_comments(text: &str) -> Vec<usize> {
    let (mut comments, mut braces, mut entered) = (Vec::new(), 0_usize, false);
    let mut rest = text;
    while let Some(next) = rest.chars().next() {
        let length = if rest.starts_with("//") {
            if entered && braces == 0 {
                comments.push(text.len() - rest.len());
            }
            rest.find('\n').unwrap_or(rest.len())
        } else if let Some(length) = opaque_length(rest) {
            length
        } else {
            match next {
                '(' | '[' | '{' if !entered => entered = true,
                '{' => braces += 1,
                '}' => braces = braces.saturating_sub(1),
                _ => {}
            }
            first_word(rest).len().max(next.len_utf8())
        };
        rest = &rest[length..];
    }
    comments
}

/// The length of the string, character or block comment that `text` starts with.
fn opaque_length(text: &str) -> Option<usize> {
    let through = |from: usize, closer: &str| {
        text[from..]
            .find(closer)
            .map_or(text.len(), |at| from + at + closer.len())
    };
    if let Some(raw) = text
        .strip_prefix(['b', 'c'])
        .unwrap_or(text)
        .strip_prefix('r')
    {
        let inside = raw.trim_start_matches('#').strip_prefix('"')?;
        return Some(through(
            text.len() - inside.len(),
            &format!("\"{}", &raw[..raw.len() - inside.len() - 1]),
        ));
    }
    let mut characters = text.char_indices();
    match (characters.next()?.1, characters.clone().next()?.1) {
        ('/', '*') => Some(through(2, "*/")),
        ('\'', '\\') => text.get(3..).map(|_| through(3, "'")),
        ('\'', _) => characters
            .nth(1)
            .filter(|&(_, third)| third == '\'')
            .map(|(at, _)| at + 1),
        ('"', _) => {
            let mut escaped = false;
            let closes = |&(_, c): &(usize, char)| {
                let closes = c == '"' && !escaped;
                escaped = c == '\\' && !escaped;
                closes
            };
            Some(characters.find(closes).map_or(text.len(), |(at, _)| at + 1))
        }
        _ => None,
    }
}
