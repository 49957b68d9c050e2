//! READ.

use super::units;
use crate::format::decode::{self, Reading};
use crate::format::{Cursor, Edit, Field};
use crate::shared::Var;
use crate::word::{self, Bytes, CDC, Datum, Layout, Word, widen};
use std::ops::Range;

/// Something that READ can store into: `&mut x`, or a [`Var`].
pub trait Target {
    /// The variable's type.
    type Value: Word;
    /// Assigns the variable.
    fn store(self, value: Self::Value);
}

impl<T: Word> Target for &mut T {
    type Value = T;
    fn store(self, value: T) {
        *self = value;
    }
}

impl<T: Word> Target for Var<'_, T> {
    type Value = T;
    fn store(self, value: T) {
        self.set(value);
    }
}

#[derive(Debug)]
enum Style {
    Formatted(Cursor),
    /// The value that `n*value` still owes, and whether a comma has been passed.
    Listed {
        repeat: (usize, String),
        after_comma: bool,
    },
    Binary,
}

/// Why the rest of the list is left unread.
#[derive(Clone, Copy, Debug, PartialEq)]
enum Halt {
    End,
    Error,
    Slash,
}

/// A READ in progress: `get` each item, then `end` it.
#[derive(Debug)]
#[must_use = "the statement is finished by `end`"]
pub struct Input<'a> {
    unit: i64,
    style: Style,
    headings: Option<&'a mut String>,
    record: Option<Vec<u8>>,
    column: usize,
    scale: i32,
    blanks_are_zeros: bool,
    halt: Option<Halt>,
    allow_end: bool,
    allow_error: bool,
}

fn start<'a>(unit: i64, style: Style, headings: Option<&'a mut String>) -> Input<'a> {
    Input {
        unit,
        style,
        headings,
        record: None,
        column: 0,
        scale: 0,
        blanks_are_zeros: CDC.get(),
        halt: None,
        allow_end: false,
        allow_error: false,
    }
}

/// `READ (unit, format)`.
#[track_caller]
pub fn read(unit: impl Into<i64>, format: &str) -> Input<'static> {
    start(unit.into(), Style::Formatted(Cursor::new(format)), None)
}

/// `READ (unit, format)` where the card replaces the text in the FORMAT.
#[track_caller]
pub fn read_headings(unit: impl Into<i64>, format: &mut String) -> Input<'_> {
    start(
        unit.into(),
        Style::Formatted(Cursor::new(format)),
        Some(format),
    )
}

/// `READ (unit, *)`.
pub fn read_list(unit: impl Into<i64>) -> Input<'static> {
    start(
        unit.into(),
        Style::Listed {
            repeat: (0, String::new()),
            after_comma: true,
        },
        None,
    )
}

/// `READ (unit)`.
pub fn read_binary(unit: impl Into<i64>) -> Input<'static> {
    start(unit.into(), Style::Binary, None)
}

impl Input<'_> {
    /// `END=`: the end of the file is no fault. Ask [`Input::ended`] afterwards.
    pub fn or_end(self) -> Self {
        Self {
            allow_end: true,
            ..self
        }
    }

    /// `ERR=`: a bad field is no fault. Ask [`Input::failed`] afterwards.
    pub fn or_error(self) -> Self {
        Self {
            allow_error: true,
            ..self
        }
    }

    /// Whether the statement met the end of the file.
    pub fn ended(&self) -> bool {
        self.halt == Some(Halt::End)
    }

    /// Whether the statement met a bad field.
    pub fn failed(&self) -> bool {
        self.halt == Some(Halt::Error)
    }

    /// Reads one item.
    #[track_caller]
    pub fn get(&mut self, target: impl Target) -> &mut Self {
        if let Some(value) = self.item() {
            target.store(value);
        }
        self
    }

    /// Reads every item.
    #[track_caller]
    pub fn get_all(&mut self, targets: impl IntoIterator<Item: Target>) -> &mut Self {
        for target in targets {
            self.get(target);
        }
        self
    }

    /// Ends the statement.
    #[track_caller]
    pub fn end(&mut self) {
        if self.begin().is_some() {
            self.advance(false);
        }
    }

    #[track_caller]
    fn begin(&mut self) -> Option<()> {
        match (self.halt, &self.record) {
            (Some(_), _) => None,
            (None, Some(_)) => Some(()),
            (None, None) => self.next_record(),
        }
    }

    #[track_caller]
    fn next_record(&mut self) -> Option<()> {
        self.column = 0;
        self.record = match self.style {
            Style::Binary => units::read_record(self.unit),
            _ => units::read_line(self.unit),
        };
        if self.record.is_none() {
            assert!(
                self.allow_end,
                "unit {}: READ met the end of the file",
                self.unit
            );
            self.halt = Some(Halt::End);
        }
        self.record.as_ref().map(|_| ())
    }

    #[track_caller]
    fn fail<T>(&mut self, problem: &str) -> Option<T> {
        assert!(self.allow_error, "unit {}: {problem}", self.unit);
        self.halt = Some(Halt::Error);
        None
    }

    fn rest(&self) -> &[u8] {
        self.record
            .as_deref()
            .and_then(|record| record.get(self.column..))
            .unwrap_or_default()
    }

    /// The next `width` columns, or as many as the line has.
    fn take(&mut self, width: usize) -> Vec<u8> {
        let text = self.rest().iter().copied().take(width).collect();
        self.column += width;
        text
    }

    fn take_padded(&mut self, width: usize) -> Vec<u8> {
        let mut text = self.take(width);
        text.resize(width, b' ');
        text
    }

    #[track_caller]
    fn item<T: Word>(&mut self) -> Option<T> {
        self.begin()?;
        let size = T::SIZE / T::PARTS;
        let like = T::default().part(0);
        let mut bytes = Vec::new();
        match self.style {
            Style::Binary if self.rest().len() < T::SIZE => {
                return self.fail("the list is longer than the record");
            }
            Style::Binary => bytes = self.take(T::SIZE),
            Style::Formatted(_) => {
                for _ in 0..T::PARTS {
                    let field = self.advance(true)?;
                    bytes.extend(&self.field(field, like, size)?[..size]);
                }
            }
            Style::Listed { .. } => {
                let text = self.listed().filter(|text| !text.is_empty())?;
                for part in text.trim_matches(['(', ')']).splitn(T::PARTS, ',') {
                    bytes
                        .extend(&self.number(part.trim(), like, size, Reading::default())?[..size]);
                }
            }
        }
        Some(T::from_bytes(widen(&bytes)))
    }

    #[track_caller]
    fn number(&mut self, text: &str, like: Datum, size: usize, how: Reading) -> Option<Bytes> {
        match decode::value(text, like, size, how) {
            None => {
                let line = String::from_utf8_lossy(self.record.as_deref().unwrap_or_default());
                self.fail(&format!(
                    "cannot read `{text}` in the line `{}`",
                    line.trim_end()
                ))
            }
            value => value,
        }
    }

    /// Carries out the FORMAT as far as its next field.
    #[track_caller]
    fn advance(&mut self, item_waits: bool) -> Option<Field> {
        while let Style::Formatted(format) = &mut self.style {
            match format.next(item_waits)? {
                Edit::Field(field, _) => return Some(field),
                Edit::Text(_, place) => self.heading(place),
                Edit::Move(by) => self.column = self.column.saturating_add_signed(by),
                Edit::Tab(column) => self.column = column,
                Edit::NextRecord(count) => {
                    for _ in 0..count {
                        self.next_record()?;
                    }
                }
                Edit::Scale(scale) => self.scale = scale,
                Edit::BlanksAreZeros(zeros) => self.blanks_are_zeros = zeros,
                Edit::Plus(_) | Edit::Colon | Edit::KeepLineOpen | Edit::Open(_) | Edit::Close => {}
            }
        }
        None
    }

    #[track_caller]
    fn heading(&mut self, place: Range<usize>) {
        let text = self.take_padded(place.len());
        if let Some(format) = &mut self.headings {
            assert!(
                text.is_ascii(),
                "unit {}: a heading read into a FORMAT must be ASCII",
                self.unit
            );
            format.replace_range(place, &String::from_utf8_lossy(&text));
        }
    }

    #[track_caller]
    fn field(&mut self, field: Field, like: Datum, size: usize) -> Option<Bytes> {
        if matches!(field.letter, b'A' | b'R') && !matches!(like, Datum::Logical(_)) {
            let room = word::capacity(size);
            let mut text = self.take_padded(if field.width == 0 { room } else { field.width });
            if field.letter == b'R' {
                text.splice(..0, word::unpack(&vec![0; size]));
            }
            return Some(widen(&word::pack(
                &text[text.len().saturating_sub(room)..],
                size,
            )));
        }
        let comma = self
            .rest()
            .iter()
            .take(field.width)
            .position(|&c| c == b',');
        let text = self.take(comma.unwrap_or(field.width));
        self.column += usize::from(comma.is_some());
        let blank = if self.blanks_are_zeros && field.letter != b'L' {
            "0"
        } else {
            ""
        };
        let text = String::from_utf8_lossy(&text)
            .trim_start()
            .replace(' ', blank);
        match (field.letter, like) {
            (b'O' | b'Z', _) => {
                let radix = if field.letter == b'O' { 8 } else { 16 };
                match u64::from_str_radix(&format!("0{text}"), radix) {
                    Ok(bits) => Some((bits as i64).to_bytes()),
                    Err(_) => self.fail(&format!("cannot read `{text}` in base {radix}")),
                }
            }
            (b'G', _)
            | (b'I', Datum::Integer(_))
            | (b'L', Datum::Logical(_))
            | (b'F' | b'E' | b'D', Datum::Single(_) | Datum::Double(_)) => {
                let how = Reading {
                    decimals: field.digits.unwrap_or(0),
                    scale: self.scale,
                };
                self.number(&text, like, size, how)
            }
            (letter, _) => self.fail(&format!(
                "{} cannot read a variable of this type",
                char::from(letter)
            )),
        }
    }

    /// The next value of a `READ *`; empty when the variable is to stay as it is.
    #[track_caller]
    fn listed(&mut self) -> Option<String> {
        loop {
            self.column += self
                .rest()
                .iter()
                .take_while(|c| c.is_ascii_whitespace())
                .count();
            let rest = String::from_utf8_lossy(self.rest()).into_owned();
            let Style::Listed {
                repeat: (left, value),
                after_comma,
            } = &mut self.style
            else {
                return None;
            };
            if *left > 0 {
                *left -= 1;
                return Some(value.clone());
            }
            match rest.bytes().next() {
                None => self.next_record()?,
                Some(b'/') => {
                    self.halt = Some(Halt::Slash);
                    return None;
                }
                Some(b',') => {
                    self.column += 1;
                    if std::mem::replace(after_comma, true) {
                        return Some(String::new());
                    }
                }
                Some(_) => {
                    let mut inside = false;
                    let end = rest.find(|c| {
                        inside = c == '(' || inside && c != ')';
                        !inside && matches!(c, ' ' | '\t' | ',' | '/')
                    });
                    let text = &rest[..end.unwrap_or(rest.len())];
                    let repeated = text
                        .split_once('*')
                        .and_then(|(count, value)| Some((count.parse().ok()?, value.to_string())));
                    (*left, *value) = repeated.unwrap_or((1, text.to_string()));
                    *after_comma = false;
                    self.column += text.len().max(1);
                }
            }
        }
    }
}
