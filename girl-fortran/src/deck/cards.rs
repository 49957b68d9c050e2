//! Bytes to cards, and cards to statements.

use crate::remark::Remarks;

pub const LAST_COLUMN: usize = 72;
const MOST_CONTINUATIONS: usize = 999;
const MOST_CARDS: usize = 200_000;
/// Room for that many full cards in UTF-16.
const MOST_BYTES: usize = 32 << 20;

/// The lines of a file, however it was saved.
pub fn lines(bytes: &[u8], remarks: &mut Remarks) -> Vec<String> {
    if bytes.len() > MOST_BYTES {
        remarks.refuse(1, format!("a deck has at most {} MiB", MOST_BYTES >> 20));
        return Vec::new();
    }
    let text = girl_text::decode(bytes).unwrap_or_else(|error| {
        remarks.refuse(error.line() as usize, error.cause().to_string());
        String::new()
    });
    let text = text.trim_end_matches('\u{1a}');
    if text.lines().nth(MOST_CARDS).is_some() {
        let message =
            format!("a deck has at most {MOST_CARDS} cards; data can go in a file of its own");
        remarks.refuse(MOST_CARDS + 1, message);
        return Vec::new();
    }
    text.lines()
        .map(|line| {
            line.replace(['\u{feff}', '\u{c}'], "")
                .replace('\u{a0}', " ")
        })
        .collect()
}

/// A statement with its continuation cards joined on.
#[derive(Clone, Debug, Default)]
pub struct Statement {
    pub card: usize,
    pub label: String,
    pub text: String,
    pub girl: bool,
    /// The comment cards before it and among its cards.
    pub comments: Vec<String>,
}

struct Card {
    girl: bool,
    label: String,
    continues: bool,
    text: String,
    beyond: String,
}

/// The text of a comment card or a blank one.
pub fn comment(line: &str) -> Option<String> {
    let mut kept: String = line.chars().take(LAST_COLUMN).collect();
    let beyond = &line[kept.len()..];
    let numbered = beyond.trim_end().len() <= 8
        && beyond.trim_end().ends_with(|c: char| c.is_ascii_digit())
        && (beyond.trim_end().len() == 8 || kept.ends_with("  "));
    if kept.trim().is_empty() {
        return Some(String::new());
    } else if !numbered {
        kept = line.into();
    }
    let indent = kept.len() - kept.trim_start().len();
    let text = kept.strip_prefix(['C', 'c', '*']).or_else(|| {
        kept.trim_start()
            .strip_prefix('!')
            .filter(|_| kept[..indent] != *"     ")
    })?;
    Some(text.trim_end().replace('\t', "      "))
}

fn split(line: &str) -> Card {
    let mut columns: Vec<char> = line.chars().collect();
    let mut end = LAST_COLUMN;
    let girl = matches!(columns.first(), Some('G' | 'g'));
    if girl || columns.first() == Some(&'$') {
        columns[0] = ' ';
        // These words are commonly typed without regard to columns.
        let rest: String = columns.iter().collect();
        let words: &[&str] = match girl {
            true => &["DEFINE ", "EXECUTE", "COMPLETE"],
            false => &[
                "SUBROUTINE",
                "FUNCTION",
                "INTEGER",
                "REAL",
                "LOGICAL",
                "DOUBLE",
            ],
        };
        let indent = rest.len() - rest.trim_start_matches(' ').len();
        let upper = rest[indent..].to_ascii_uppercase();
        if indent < 6 && words.iter().any(|word| upper.starts_with(word)) {
            columns.splice(..indent, [' '; 6]);
            end += 6 - indent;
        }
    }
    if let Some(tab) = columns.iter().take(6).position(|&c| c == '\t') {
        let continues = matches!(columns.get(tab + 1), Some('1'..='9'));
        columns.splice(tab..=tab, vec![' '; 6 - tab - usize::from(continues)]);
    }
    columns.resize(columns.len().max(end), ' ');
    Card {
        girl,
        label: columns[..5].iter().filter(|c| !c.is_whitespace()).collect(),
        continues: !columns[5].is_whitespace() && columns[5] != '0',
        text: columns[6..end].iter().collect(),
        beyond: columns[end..].iter().collect(),
    }
}

/// Reads the statement that starts at `lines[*at]`, which is no comment.
pub fn statement(lines: &[String], at: &mut usize, remarks: &mut Remarks) -> Statement {
    let first = split(&lines[*at]);
    let card = *at + 1;
    let label = first.label.to_ascii_uppercase();
    let mut statement = Statement {
        card,
        label,
        girl: first.girl,
        ..Statement::default()
    };
    let good_label = |c: char| c.is_ascii_digit() || first.girl && c.is_ascii_alphabetic();
    let problem = if !first.label.chars().all(good_label) {
        Some("columns 1 to 5 hold only a label; a statement starts in column 7")
    } else if first.continues {
        Some(
            "column 6 marks a continuation, but no statement is open; a statement starts in column 7",
        )
    } else {
        None
    };
    let (mut next, mut count) = (Some(first), 0);
    while let Some(it) = next.take() {
        *at += 1;
        count += 1;
        statement.text += &it.text;
        let beyond = it.beyond.trim();
        if beyond.chars().count() > 8 || beyond.contains(['(', ')', ',', '=', '\'', '"', '+', '*'])
        {
            let more = beyond.chars().nth(LAST_COLUMN).map_or("", |_| "...");
            remarks.note(
                *at,
                format!("`{beyond:.LAST_COLUMN$}{more}` is past column 72, and is left out"),
            );
        }
        let comments: Vec<_> = lines[*at..]
            .iter()
            .map_while(|line| comment(line))
            .collect();
        next = lines.get(*at + comments.len()).map(|line| split(line));
        next =
            next.filter(|it| it.continues && it.label.is_empty() && (statement.girl || !it.girl));
        if next.is_some() {
            *at += comments.len();
            statement.comments.extend(comments);
        }
    }
    let too_long = format!("a statement has at most {MOST_CONTINUATIONS} continuation cards");
    if let Some(problem) = problem.or((count > MOST_CONTINUATIONS + 1).then_some(&too_long)) {
        remarks.refuse(card, problem);
        statement = Statement {
            card,
            text: "CONTINUE".into(),
            ..Statement::default()
        };
    }
    if let Ok(number) = statement.label.parse::<u32>() {
        statement.label = number.to_string();
    }
    statement
}
