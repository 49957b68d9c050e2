//! Arithmetic, comparison and logic.

use std::cmp::Ordering;

use girl_runtime::{Graph, Store, Value};

use crate::script::datum::Datum;
use crate::script::fault::Fault;
use crate::script::spelling;

/// In bytes. A loop that doubles a text would else fill the memory in a few dozen turns.
const MAX_JOINED: usize = 64 << 20;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Operator {
    Or,
    And,
    Equal,
    NotEqual,
    Less,
    LessOrEqual,
    Greater,
    GreaterOrEqual,
    Add,
    Subtract,
    Multiply,
    Divide,
    Modulo,
    Power,
}

#[derive(Clone, Copy)]
pub(super) enum Number {
    Int(i64),
    Float(f64),
}

impl Number {
    fn of(datum: &Datum) -> Option<Self> {
        let value = datum.value()?;
        value
            .as_int()
            .map(Self::Int)
            .or_else(|| value.as_float().map(Self::Float))
    }

    pub fn required(datum: &Datum, graph: &Graph<impl Store>) -> Result<Self, Fault> {
        Self::of(datum).ok_or_else(|| expected("a number", datum, graph))
    }

    pub fn float(self) -> f64 {
        match self {
            Self::Int(number) => number as f64,
            Self::Float(number) => number,
        }
    }
}

pub(super) fn expected(what: &str, found: &Datum, graph: &Graph<impl Store>) -> Fault {
    spelling::datum(found, graph).map_or_else(
        |fault| fault,
        |found| Fault::new(format!("expected {what}, and found {found}")),
    )
}

pub(super) fn overflow() -> Fault {
    Fault::new("the result does not fit an i64")
        .help("with a point in it, as in `2.0`, a number is a float")
}

pub fn integer(datum: &Datum, graph: &Graph<impl Store>) -> Result<i64, Fault> {
    datum
        .value()
        .and_then(Value::as_int)
        .ok_or_else(|| expected("an integer", datum, graph))
}

pub fn float(datum: &Datum, graph: &Graph<impl Store>) -> Result<f64, Fault> {
    Ok(Number::required(datum, graph)?.float())
}

/// A condition is a number, and true unless it is 0.
pub fn is_true(datum: &Datum, graph: &Graph<impl Store>) -> Result<bool, Fault> {
    let number = Number::of(datum).ok_or_else(|| expected("a condition", datum, graph))?;
    Ok(number.float() != 0.0)
}

impl Operator {
    pub fn apply(
        self,
        left: &Datum,
        right: &Datum,
        graph: &Graph<impl Store>,
    ) -> Result<Datum, Fault> {
        let truth = match self {
            Self::Or => is_true(left, graph)? | is_true(right, graph)?,
            Self::And => is_true(left, graph)? & is_true(right, graph)?,
            Self::Equal => equal(left, right, graph)?,
            Self::NotEqual => !equal(left, right, graph)?,
            Self::Less => order(left, right, graph)?.is_lt(),
            Self::LessOrEqual => order(left, right, graph)?.is_le(),
            Self::Greater => order(left, right, graph)?.is_gt(),
            Self::GreaterOrEqual => order(left, right, graph)?.is_ge(),
            _ => {
                if self == Self::Add
                    && let Some(left) = left.text(graph)?
                {
                    let right = right
                        .text(graph)?
                        .ok_or_else(|| expected("a text to join", right, graph))?;
                    if left.len() + right.len() > MAX_JOINED {
                        let most = MAX_JOINED >> 20;
                        return Err(Fault::new(format!("`+` makes texts of at most {most} MiB")));
                    }
                    return Ok(Datum::Text([left, right].concat().into()));
                }
                return self.calculate(
                    Number::required(left, graph)?,
                    Number::required(right, graph)?,
                );
            }
        };
        Ok(i64::from(truth).into())
    }

    /// Integers give an integer whenever the exact result is one.
    fn calculate(self, left: Number, right: Number) -> Result<Datum, Fault> {
        let (x, y) = (left.float(), right.float());
        if matches!(self, Self::Divide | Self::Modulo) && y == 0.0 {
            return Err(Fault::new("division by zero"));
        }
        if let (Number::Int(a), Number::Int(b)) = (left, right) {
            let exact = match self {
                Self::Add => Some(a.checked_add(b)),
                Self::Subtract => Some(a.checked_sub(b)),
                Self::Multiply => Some(a.checked_mul(b)),
                Self::Divide => (a.wrapping_rem(b) == 0).then(|| a.checked_div(b)),
                Self::Modulo => Some(Some(a.wrapping_rem_euclid(b))),
                _ => u32::try_from(b)
                    .ok()
                    .map(|exponent| a.checked_pow(exponent)),
            };
            if let Some(result) = exact {
                return result.map(Datum::from).ok_or_else(overflow);
            }
        }
        Datum::float(match self {
            Self::Add => x + y,
            Self::Subtract => x - y,
            Self::Multiply => x * y,
            Self::Divide => x / y,
            Self::Modulo => x.rem_euclid(y),
            _ => x.powf(y),
        })
    }
}

fn numeric_order(left: &Datum, right: &Datum) -> Option<Ordering> {
    left.value()?.compare_numbers(right.value()?)
}

/// As GIRL's `=`, except that numbers compare by value.
fn equal(left: &Datum, right: &Datum, graph: &Graph<impl Store>) -> Result<bool, Fault> {
    Ok(match numeric_order(left, right) {
        Some(order) => order.is_eq(),
        None => graph.girl_reader().same(left.term(), right.term()).0?,
    })
}

fn order(left: &Datum, right: &Datum, graph: &Graph<impl Store>) -> Result<Ordering, Fault> {
    if Number::of(left).is_some() {
        return numeric_order(left, right).ok_or_else(|| expected("a number", right, graph));
    }
    let left = left
        .text(graph)?
        .ok_or_else(|| expected("a number or a text", left, graph))?;
    Ok(left.cmp(
        &right
            .text(graph)?
            .ok_or_else(|| expected("a text", right, graph))?,
    ))
}
