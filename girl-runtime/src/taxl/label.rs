//! Labels: how they are spelt, and when two are the same.

use std::cmp::Ordering;

use crate::{Graph, Store, Value};

/// Floats are the same label if they agree in this many digits, so that 1.1 times 300 is `330`.
const DIGITS: usize = 15;

/// What the spellings of one label share.
#[derive(Clone, Debug, PartialEq)]
pub enum Meaning {
    Number(Value),
    /// In small letters.
    Word(String),
}

#[derive(Clone, Debug)]
pub struct Label {
    pub text: String,
    pub meaning: Meaning,
}

impl Label {
    pub fn new(text: &str) -> Self {
        // Through capitals, so that `ß` meets `SS`, and both forms of sigma meet.
        let word = || Meaning::Word(text.to_uppercase().to_lowercase());
        Self {
            text: text.to_owned(),
            meaning: number(text).map_or_else(word, Meaning::Number),
        }
    }
}

impl PartialEq for Label {
    fn eq(&self, other: &Self) -> bool {
        self.meaning == other.meaning
    }
}

pub fn split(text: &str) -> impl Iterator<Item = Label> {
    text.split_whitespace().map(Label::new)
}

/// A label as a command has it.
#[derive(Clone, Debug, PartialEq)]
pub enum Word {
    Label(Label),
    /// The value of the host's expression with this number.
    Hole(usize),
}

/// The report's data item: one label or more, in order.
#[derive(Clone, Debug, PartialEq)]
pub struct Item(pub(super) Vec<Word>);

/// The label that `value` makes of a value of the host.
pub fn label_of(graph: &Graph<impl Store>, value: Value) -> crate::Result<String> {
    match value.as_float() {
        Some(float) => Ok(rounded(float).to_string()),
        None => graph.try_show(value),
    }
}

fn rounded(float: f64) -> f64 {
    let digits = format!("{float:.*e}", DIGITS - 1);
    digits.parse().unwrap_or(float)
}

/// The value of `-5`, `300.53`, `1e6`, `$400` or `€1,200.50`. A whole number is an integer, if it fits one.
pub fn number(text: &str) -> Option<Value> {
    let unsigned = text.strip_prefix(['-', '+']).unwrap_or(text);
    let plain = unsigned
        .strip_prefix(['$', '€', '£', '¥'])
        .unwrap_or(unsigned);
    if !plain.starts_with(|c: char| c.is_ascii_digit() || c == '.') {
        return None;
    }
    let (whole, rest) = plain.split_at(plain.find(['.', 'e', 'E']).unwrap_or(plain.len()));
    if let Some((first, groups)) = whole.split_once(',')
        && (first.len() > 3 || groups.split(',').any(|group| group.len() != 3))
    {
        return None;
    }
    let sign = if text.starts_with('-') { "-" } else { "" };
    let digits = format!("{sign}{}{rest}", whole.replace(',', ""));
    if rest.is_empty() {
        // Longer runs of digits are serial numbers, which a float would confuse.
        return digits.parse::<i64>().ok().map(Value::from);
    }
    let float = Some(rounded(digits.parse().ok()?)).filter(|float| float.is_finite())?;
    match i64::try_from(float as i128) {
        Ok(whole) if float.fract() == 0.0 => Some(whole.into()),
        _ => float.try_into().ok(),
    }
}

pub fn float(number: Value) -> f64 {
    let whole = number.as_int().map(|whole| whole as f64);
    whole.or(number.as_float()).unwrap_or(f64::NAN)
}

pub fn compare(left: Value, right: Value) -> Ordering {
    (left.compare_numbers(right)).expect("both are numbers")
}
