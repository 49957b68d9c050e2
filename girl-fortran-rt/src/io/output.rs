//! WRITE and PRINT.

use super::units;
use crate::format::encode::{self, Modes};
use crate::format::{Cursor, Edit, Field};
use crate::word::{self, Datum, Layout, Word, widen};

#[derive(Debug)]
enum Style {
    Formatted(Cursor),
    Listed { after_text: bool },
    Binary,
}

/// A WRITE in progress: `put` each item, then `end` it.
#[derive(Debug)]
#[must_use = "the last line is written by `end`"]
pub struct Output {
    unit: i64,
    style: Style,
    record: Vec<u8>,
    column: usize,
    modes: Modes,
    keep_open: bool,
}

fn start(unit: i64, style: Style) -> Output {
    Output {
        unit,
        style,
        record: Vec::new(),
        column: 0,
        modes: Modes::default(),
        keep_open: false,
    }
}

/// `WRITE (unit, format)`.
#[track_caller]
pub fn write(unit: impl Into<i64>, format: &str) -> Output {
    start(unit.into(), Style::Formatted(Cursor::new(format)))
}

/// `WRITE (unit, *)`.
pub fn write_list(unit: impl Into<i64>) -> Output {
    start(unit.into(), Style::Listed { after_text: false })
}

/// `WRITE (unit)`.
pub fn write_binary(unit: impl Into<i64>) -> Output {
    start(unit.into(), Style::Binary)
}

impl Output {
    /// Writes one item.
    #[track_caller]
    pub fn put<T: Word>(&mut self, item: T) -> &mut Self {
        let size = T::SIZE / T::PARTS;
        let bytes = &item.to_bytes()[..T::SIZE];
        match &mut self.style {
            Style::Binary => self.record.extend(bytes),
            Style::Listed { after_text } => {
                *after_text = false;
                let mut text = encode::listed(item.part(0), size, false);
                if T::PARTS == 2 {
                    let [re, im] = [0, 1].map(|part| encode::listed(item.part(part), size, true));
                    text = encode::fit(
                        &format!("({},{})", re.trim(), im.trim()),
                        2 * text.len() + 3,
                    );
                }
                self.place(format!(" {text}").as_bytes());
            }
            Style::Formatted(_) => {
                for (part, bytes) in bytes.chunks(size).enumerate() {
                    if let Some(field) = self.advance(true) {
                        self.field(field, item.part(part), bytes);
                    }
                }
            }
        }
        self
    }

    /// Writes every item.
    #[track_caller]
    pub fn put_all<T: Word>(&mut self, items: impl IntoIterator<Item = T>) -> &mut Self {
        for item in items {
            self.put(item);
        }
        self
    }

    /// Writes text that stands in the list.
    #[track_caller]
    pub fn text(&mut self, text: &str) -> &mut Self {
        match &mut self.style {
            Style::Binary => self.record.extend(text.bytes()),
            Style::Listed { after_text } => {
                if !std::mem::replace(after_text, true) {
                    self.place(b" ");
                }
                self.place(text.as_bytes());
            }
            Style::Formatted(_) => match self.advance(true) {
                Some(Field {
                    letter: b'A' | b'G',
                    width,
                    ..
                }) => {
                    self.characters(text.as_bytes(), width);
                }
                _ => panic!("text needs an A field"),
            },
        }
        self
    }

    /// Ends the statement, and writes its last line.
    #[track_caller]
    pub fn end(&mut self) {
        if let Style::Binary = self.style {
            return units::write_record(self.unit, &self.record);
        }
        self.advance(false);
        if self.keep_open {
            self.place(b"");
            units::write_bytes(self.unit, &self.record);
        } else {
            self.next_record();
        }
    }

    #[track_caller]
    fn next_record(&mut self) {
        self.record.push(b'\n');
        units::write_bytes(self.unit, &self.record);
        self.record.clear();
        self.column = 0;
    }

    fn place(&mut self, text: &[u8]) {
        let end = self.column + text.len();
        self.record.resize(end.max(self.record.len()), b' ');
        self.record[self.column..end].copy_from_slice(text);
        self.column = end;
    }

    /// Carries out the FORMAT as far as its next field.
    #[track_caller]
    fn advance(&mut self, item_waits: bool) -> Option<Field> {
        while let Style::Formatted(format) = &mut self.style {
            match format.next(item_waits)? {
                Edit::Field(field, _) => return Some(field),
                Edit::Text(text, _) => self.place(&text),
                Edit::Move(by) => self.column = self.column.saturating_add_signed(by),
                Edit::Tab(column) => self.column = column,
                Edit::NextRecord(count) => (0..count).for_each(|_| self.next_record()),
                Edit::Scale(scale) => self.modes.scale = scale,
                Edit::Plus(plus) => self.modes.plus = plus,
                Edit::KeepLineOpen => self.keep_open = true,
                Edit::BlanksAreZeros(_) | Edit::Colon | Edit::Open(_) | Edit::Close => {}
            }
        }
        None
    }

    fn characters(&mut self, text: &[u8], width: usize) {
        let width = if width == 0 { text.len() } else { width };
        self.place(&b" ".repeat(width.saturating_sub(text.len())));
        self.place(&text[..width.min(text.len())]);
    }

    #[track_caller]
    fn field(&mut self, field: Field, datum: Datum, bytes: &[u8]) {
        let bits = || i64::from_bytes(widen(bytes));
        let least = field.digits.unwrap_or(1);
        let text = match (field.letter, datum) {
            (b'A', _) => return self.characters(&word::unpack(bytes), field.width),
            (b'R', _) => {
                let text = word::unpack(bytes);
                let last = &text[text.len().saturating_sub(field.width)..];
                return self.characters(last, field.width);
            }
            (b'O', _) => encode::fit(&format!("{:0least$o}", bits()), field.width),
            (b'Z', _) => encode::fit(&format!("{:0least$X}", bits()), field.width),
            (b'I' | b'G', Datum::Integer(value)) => encode::integer(value, field, self.modes),
            (b'L' | b'G', Datum::Logical(value)) => {
                encode::fit(if value { "T" } else { "F" }, field.width)
            }
            (b'F' | b'E' | b'D' | b'G', Datum::Single(value)) => {
                encode::real(value.into(), true, field, self.modes)
            }
            (b'F' | b'E' | b'D' | b'G', Datum::Double(value)) => {
                encode::real(value, false, field, self.modes)
            }
            (letter, _) => panic!("{datum:?} cannot be written by {}", char::from(letter)),
        };
        self.place(text.as_bytes());
    }
}
