//! Reads the text of a FORMAT.

use super::{Edit, Field};

/// Far above any page or card, and low enough that a slip cannot ask for gigabytes.
const LARGEST_NUMBER: usize = 32_767;
/// Counts multiply as groups nest, and only fields wait for the list. This bounds the columns and lines between them.
const MOST_FILLER: usize = 1_000_000;

struct Scanner<'a> {
    text: &'a str,
    at: usize,
}

/// The edits inside the outer parentheses, and the bytes read up to the last of them.
pub(super) fn parse(text: &str) -> Result<(Vec<Edit>, usize), String> {
    let mut scanner = Scanner { text, at: 0 };
    if !scanner.eat(b'(') {
        return Err("it does not start with `(`".into());
    }
    let (mut edits, mut depth) = (Vec::new(), 0);
    loop {
        if scanner.eat(b',') {
            continue;
        }
        let edit = scanner.edit()?;
        match edit {
            Edit::Close if depth == 0 => return check_filler(&edits).map(|()| (edits, scanner.at)),
            Edit::Close => depth -= 1,
            Edit::Open(_) => depth += 1,
            _ => {}
        }
        edits.push(edit);
    }
}

fn check_filler(edits: &[Edit]) -> Result<(), String> {
    // For each open group: its count, and the filler before it. The outermost `with_fields` of them hold a field.
    let (mut groups, mut with_fields, mut filler) = (Vec::new(), 0, 0_usize);
    for edit in edits {
        match edit {
            Edit::Open(repeat) => groups.push((*repeat, filler)),
            Edit::Field(..) => with_fields = groups.len(),
            Edit::Close => {
                let (repeat, before) = groups.pop().expect("the groups balance");
                if groups.len() >= with_fields {
                    filler = before.saturating_add((filler - before).max(1).saturating_mul(repeat));
                }
                with_fields = with_fields.min(groups.len());
            }
            Edit::Text(text, _) => filler += text.len().max(1),
            Edit::Move(by) => filler += by.unsigned_abs().max(1),
            Edit::Tab(count) | Edit::NextRecord(count) => filler += count.max(&1),
            _ => filler += 1,
        }
        if filler > MOST_FILLER {
            return Err(format!(
                "its text, blanks and line ends come to over {MOST_FILLER}"
            ));
        }
    }
    Ok(())
}

impl Scanner<'_> {
    fn peek(&mut self) -> Option<u8> {
        let rest = self.text[self.at..].trim_start_matches([' ', '\t']);
        self.at = self.text.len() - rest.len();
        rest.bytes().next().map(|c| c.to_ascii_uppercase())
    }

    fn eat(&mut self, wanted: u8) -> bool {
        let found = self.peek() == Some(wanted);
        self.at += usize::from(found);
        found
    }

    fn number(&mut self) -> Result<Option<usize>, String> {
        let mut number = None;
        while let Some(digit @ b'0'..=b'9') = self.peek() {
            self.at += 1;
            number = Some(number.unwrap_or(0) * 10 + usize::from(digit - b'0'));
            if number > Some(LARGEST_NUMBER) {
                return Err(format!("a number in it is above {LARGEST_NUMBER}"));
            }
        }
        Ok(number)
    }

    fn needed_number(&mut self, after: &str) -> Result<usize, String> {
        self.number()?
            .ok_or_else(|| format!("a number must follow {after}"))
    }

    fn edit(&mut self) -> Result<Edit, String> {
        let negative = self.eat(b'-');
        let signed = negative || self.eat(b'+');
        let count = self.number()?;
        let letter = self.peek().ok_or("a `)` is missing")?;
        let written = self.text[self.at..].chars().next().unwrap_or(' ');
        self.at += written.len_utf8();
        let repeat = count.unwrap_or(1);
        Ok(match letter {
            b'P' => {
                let scale = count.ok_or("a number must come before P")? as i32;
                Edit::Scale(if negative { -scale } else { scale })
            }
            _ if signed => return Err("only a P scale factor can have a sign".into()),
            b'X' => Edit::Move(repeat as isize),
            _ if repeat == 0 => return Err(format!("the count before `{written}` is zero")),
            b'(' => Edit::Open(repeat),
            b'/' => Edit::NextRecord(repeat),
            b'H' if count.is_some() => self.counted_text(repeat)?,
            b'I' | b'F' | b'E' | b'D' | b'G' | b'L' | b'A' | b'R' | b'O' | b'Z' => {
                Edit::Field(self.field(letter)?, repeat)
            }
            _ if count.is_some() => return Err(format!("`{repeat}{written}` is not a field")),
            b')' => Edit::Close,
            b'\'' | b'"' | b'*' => self.quoted_text(written)?,
            b':' => Edit::Colon,
            b'$' => Edit::KeepLineOpen,
            b'T' if self.eat(b'L') => Edit::Move(-(self.needed_number("TL")? as isize)),
            b'T' if self.eat(b'R') => Edit::Move(self.needed_number("TR")? as isize),
            b'T' => Edit::Tab(self.needed_number("T")?.saturating_sub(1)),
            b'S' => Edit::Plus(!self.eat(b'S') && self.eat(b'P')),
            b'B' if self.eat(b'Z') => Edit::BlanksAreZeros(true),
            b'B' if self.eat(b'N') => Edit::BlanksAreZeros(false),
            _ => return Err(format!("`{written}` is not a field")),
        })
    }

    fn field(&mut self, letter: u8) -> Result<Field, String> {
        let name = char::from(letter);
        let width = match self.number()? {
            Some(width @ 1..) => width,
            Some(0) if letter == b'I' => 0,
            None if letter == b'A' => 0,
            _ => return Err(format!("{name} needs a width")),
        };
        let mut field = Field {
            letter,
            width,
            digits: None,
            exponent: None,
        };
        if self.eat(b'.') {
            field.digits = Some(self.needed_number("the point")?);
            if matches!(letter, b'E' | b'G') && self.eat(b'E') {
                field.exponent = Some(self.needed_number("E")?);
            }
        } else if matches!(letter, b'F' | b'E' | b'D' | b'G') {
            return Err(format!(
                "{name}{width} needs a point and a number of digits"
            ));
        }
        Ok(field)
    }

    fn counted_text(&mut self, count: usize) -> Result<Edit, String> {
        let start = self.at;
        let (end, _) = (self.text[start..].char_indices().nth(count))
            .ok_or_else(|| format!("{count}H runs past its end"))?;
        self.at += end;
        Ok(Edit::Text(self.text[start..self.at].into(), start..self.at))
    }

    fn quoted_text(&mut self, quote: char) -> Result<Edit, String> {
        let (start, mut text) = (self.at, String::new());
        loop {
            let rest = &self.text[self.at..];
            let end = rest
                .find(quote)
                .ok_or_else(|| format!("a closing {quote} is missing"))?;
            text += &rest[..end];
            self.at += end + 1;
            if quote == '*' || !self.text[self.at..].starts_with(quote) {
                return Ok(Edit::Text(text.into(), start..self.at - 1));
            }
            text.push(quote);
            self.at += 1;
        }
    }
}
