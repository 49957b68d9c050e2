//! Text to numbers.

use crate::word::{Bytes, Datum, Layout};

/// How the digits of a field are to be taken.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Reading {
    /// The digits that follow the point when the field has none.
    pub decimals: usize,
    pub scale: i32,
}

/// The value in `text`, which has no blanks, for a variable like `like` of `size` bytes.
pub(crate) fn value(text: &str, like: Datum, size: usize, reading: Reading) -> Option<Bytes> {
    match like {
        Datum::Integer(_) if matches!(text, "" | "+" | "-") => integer(0, size),
        Datum::Integer(_) => integer(text.parse().ok()?, size),
        Datum::Single(_) => Some(real(text, reading)?.parse::<f32>().ok()?.to_bytes()),
        Datum::Double(_) => Some(real(text, reading)?.parse::<f64>().ok()?.to_bytes()),
        Datum::Logical(_) => match text.trim_start_matches('.').bytes().next()? {
            b'T' | b't' => Some(true.to_bytes()),
            b'F' | b'f' => Some(false.to_bytes()),
            _ => None,
        },
    }
}

fn integer(value: i64, size: usize) -> Option<Bytes> {
    match size {
        2 => i16::try_from(value).ok().map(Layout::to_bytes),
        4 => i32::try_from(value).ok().map(Layout::to_bytes),
        _ => Some(value.to_bytes()),
    }
}

/// The number as Rust spells it, so that it is rounded only once.
fn real(text: &str, reading: Reading) -> Option<String> {
    let unsigned = text.strip_prefix(['+', '-']).unwrap_or(text);
    let sign = &text[..text.len() - unsigned.len()];
    let end = unsigned
        .find(|c: char| !c.is_ascii_digit() && c != '.')
        .unwrap_or(unsigned.len());
    let (digits, exponent) = unsigned.split_at(end);
    let mut power: i64 = match exponent.strip_prefix(['E', 'e', 'D', 'd']) {
        _ if exponent.is_empty() => (-reading.scale).into(),
        Some("") => 0,
        power => power.unwrap_or(exponent).parse::<i32>().ok()?.into(),
    };
    if !digits.contains('.') {
        power -= reading.decimals as i64;
    }
    Some(format!("{sign}0{digits}e{power}"))
}
