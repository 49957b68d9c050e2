//! Numbers to text.

use super::Field;
use crate::word::Datum;

/// The edits that stay in force from one field to the next.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Modes {
    pub scale: i32,
    pub plus: bool,
}

/// Right-justifies `text`, or fills the field with stars when it does not fit.
pub(crate) fn fit(text: &str, width: usize) -> String {
    if width > 0 && text.len() > width {
        "*".repeat(width)
    } else {
        format!("{text:>width$}")
    }
}

fn sign(negative: bool, modes: Modes) -> &'static str {
    match (negative, modes.plus) {
        (true, _) => "-",
        (false, true) => "+",
        (false, false) => "",
    }
}

pub(crate) fn integer(value: i64, field: Field, modes: Modes) -> String {
    let least = field.digits.filter(|_| field.letter == b'I').unwrap_or(1);
    if value == 0 && least == 0 {
        return fit("", field.width);
    }
    fit(
        &format!("{}{:0least$}", sign(value < 0, modes), value.unsigned_abs()),
        field.width,
    )
}

pub(crate) fn real(value: f64, single: bool, field: Field, modes: Modes) -> String {
    let digits = field.digits.unwrap_or(0);
    match field.letter {
        _ if !value.is_finite() => not_finite(value, field.width),
        b'F' => fixed(value, field.width, digits, modes),
        b'G' => {
            general(value, single, field, modes).unwrap_or_else(|| exponential(value, field, modes))
        }
        _ => exponential(value, field, modes),
    }
}

fn not_finite(value: f64, width: usize) -> String {
    let choices: &[&str] = match value {
        f64::INFINITY => &["Infinity", "Inf"],
        f64::NEG_INFINITY => &["-Infinity", "-Inf"],
        _ => &["NaN"],
    };
    let text = choices.iter().find(|text| text.len() <= width);
    text.map_or_else(|| "*".repeat(width), |text| fit(text, width))
}

/// Joins the parts of a number, with a zero before a bare point when there is room for one.
fn assemble(sign: &str, whole: &str, rest: &str, width: usize) -> String {
    let room = sign.len() + 1 + rest.len() < width;
    let whole = if whole.is_empty() && (room || rest.is_empty()) {
        "0"
    } else {
        whole
    };
    fit(&format!("{sign}{whole}.{rest}"), width)
}

fn fixed(value: f64, width: usize, decimals: usize, modes: Modes) -> String {
    let digits = match usize::try_from(decimals as i32 + modes.scale) {
        Ok(places) => format!("{:.places$}", value.abs()).replace('.', ""),
        Err(_) => format!(
            "{:.0}",
            value.abs() / 10_f64.powi(-modes.scale - decimals as i32)
        ),
    };
    let digits = format!("{:0>decimals$}", digits.trim_start_matches('0'));
    let (whole, fraction) = digits.split_at(digits.len() - decimals);
    assemble(
        sign(value.is_sign_negative(), modes),
        whole,
        fraction,
        width,
    )
}

/// The first `count` digits of `value`, rounded, and the power of ten that makes them a fraction.
fn significant(value: f64, count: usize) -> (String, i32) {
    let text = format!("{:.*e}", count - 1, value.abs());
    let (digits, power) = text.split_once('e').unwrap_or_default();
    (digits.replace('.', ""), power.parse().unwrap_or(0) + 1)
}

fn exponential(value: f64, field: Field, modes: Modes) -> String {
    let (decimals, scale) = (field.digits.unwrap_or(0) as i32, modes.scale);
    if scale <= -decimals || scale > decimals + 1 {
        return "*".repeat(field.width);
    }
    let (digits, power) = significant(value, (decimals + scale.min(1)) as usize);
    let power = if value == 0.0 { 0 } else { power - scale };
    let letter = if field.letter == b'D' { 'D' } else { 'E' };
    let exponent = match field.exponent {
        None if power.abs() > 99 => format!("{power:+}"),
        None => format!("{letter}{power:+03}"),
        Some(places) if power.abs().to_string().len() > places => return "*".repeat(field.width),
        Some(places) => format!("{letter}{power:+0width$}", width = places + 1),
    };
    let (whole, fraction) = digits.split_at(scale.max(0) as usize);
    let zeros = "0".repeat((-scale).max(0) as usize);
    let sign = sign(value.is_sign_negative(), modes);
    assemble(
        sign,
        whole,
        &format!("{zeros}{fraction}{exponent}"),
        field.width,
    )
}

/// G for a value of a size to be written without an exponent.
fn general(value: f64, single: bool, field: Field, modes: Modes) -> Option<String> {
    let digits = field.digits.filter(|&digits| digits > 0)?;
    // The bounds are rounded to the item's own precision, as gfortran's are.
    let round = |x: f64| if single { f64::from(x as f32) } else { x };
    let top = round(10_f64.powi(digits as i32));
    let shrink = round(1.0 - round(0.5 / top));
    let size = value.abs();
    let whole_digits = if size == 0.0 {
        1
    } else if size < round(round(0.1) * shrink) || 0.5 >= round(top - size) {
        return None;
    } else {
        (0..digits)
            .take_while(|&n| size >= round(10_f64.powi(n as i32) * shrink))
            .count()
    };
    let blanks = field.exponent.map_or(4, |places| places + 2);
    let width = field.width.saturating_sub(blanks).max(1);
    let text = fixed(
        value,
        width,
        digits - whole_digits,
        Modes { scale: 0, ..modes },
    );
    Some(if text.starts_with('*') {
        "*".repeat(field.width)
    } else {
        text + &" ".repeat(blanks)
    })
}

/// An item of `size` bytes as `PRINT *` writes it. Half of a complex number gets one more digit.
pub(crate) fn listed(datum: Datum, size: usize, is_half: bool) -> String {
    let real = |value: f64, width, digits: usize, exponent| {
        let field = Field {
            letter: b'G',
            width,
            digits: Some(digits),
            exponent: Some(exponent),
        };
        let modes = Modes {
            scale: 1,
            plus: false,
        };
        if !value.is_finite() {
            return not_finite(value, width);
        }
        general(value, size == 4, field, modes).unwrap_or_else(|| {
            exponential(
                value,
                Field {
                    digits: Some(digits - usize::from(!is_half)),
                    ..field
                },
                modes,
            )
        })
    };
    match datum {
        Datum::Integer(value) => fit(&value.to_string(), [6, 11, 20][size / 4]),
        Datum::Single(value) => real(value.into(), 16, 9, 2),
        Datum::Double(value) => real(value, 25, 17, 3),
        Datum::Logical(value) => if value { "T" } else { "F" }.into(),
    }
}
