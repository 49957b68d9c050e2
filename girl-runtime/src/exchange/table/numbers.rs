//! Which cells of a data column are numbers.

use crate::Value;
use crate::exchange::error::excerpt;
use crate::exchange::{Decimal, Error, Result};

/// The number in `cell`, or `None` if it is a text. With no `decimal` given, one that the mark would change is an
/// error, except that a point is trusted unless `point_is_doubtful`.
pub(super) fn number(
    cell: &str,
    decimal: Option<Decimal>,
    point_is_doubtful: bool,
) -> Result<Option<Value>> {
    match decimal {
        Some(Decimal::Point) => return Ok(read(cell, '.', ',')),
        Some(Decimal::Comma) => return Ok(read(cell, ',', '.')),
        None if !cell.contains(',') && !point_is_doubtful => return Ok(read(cell, '.', ',')),
        None => {}
    }
    match (read(cell, '.', ','), read(cell, ',', '.')) {
        (with_point, None) if !cell.contains(',') => Ok(with_point),
        (with_point, with_comma) if with_point == with_comma => Ok(with_point),
        _ => Err(Error::new(format!(
            "{} depends on the decimal mark; pass --decimal point or --decimal comma, or --sink text",
            excerpt(cell)
        ))),
    }
}

/// Digits that would not survive as a number stay a text: `007`, or an integer too long for an `i64`.
fn read(cell: &str, mark: char, grouping: char) -> Option<Value> {
    let unsigned = cell.strip_prefix(['-', '+', '−']).unwrap_or(cell);
    let (whole, rest) =
        unsigned.split_at(unsigned.find([mark, 'e', 'E']).unwrap_or(unsigned.len()));
    let groups: Vec<&str> = whole.split([grouping, '\u{A0}', '\u{202F}']).collect();
    let is_grouped =
        (1..=3).contains(&groups[0].len()) && groups[1..].iter().all(|group| group.len() == 3);
    let digits = groups.concat();
    if (groups.len() > 1 && !is_grouped)
        || (digits.len() > 1 && digits.starts_with('0'))
        || !digits.bytes().all(|byte| byte.is_ascii_digit())
    {
        return None;
    }
    let sign = if cell.starts_with(['-', '−']) {
        "-"
    } else {
        ""
    };
    let plain = format!("{sign}{digits}{}", rest.replacen(mark, ".", 1));
    if rest.is_empty() {
        return plain.parse::<i64>().ok().map(Value::from);
    }
    let float: f64 = plain.parse().ok()?;
    let is_zero = !plain
        .split(['e', 'E'])
        .next()?
        .contains(|c| matches!(c, '1'..='9'));
    (float.is_finite() && (float != 0.0 || is_zero)).then(|| float.try_into().ok())?
}
