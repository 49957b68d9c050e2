//! What a variable holds and an expression gives.

use std::borrow::Cow;
use std::rc::Rc;

use girl_runtime::statement::Term;
use girl_runtime::{Graph, Store, Value};

use super::fault::Fault;

/// A value of the graph, or a string. A string stays out of the graph until a statement stores it.
#[derive(Clone, Debug)]
pub enum Datum {
    Value(Value),
    Text(Rc<str>),
}

impl Datum {
    pub fn term(&self) -> Term<'_> {
        match self {
            Self::Value(value) => Term::Value(*value),
            Self::Text(text) => Term::Text(text),
        }
    }

    /// The graph's value, unless this is a string that it may not hold.
    pub fn value(&self) -> Option<Value> {
        match self {
            Self::Value(value) => Some(*value),
            Self::Text(_) => None,
        }
    }

    /// The characters, if this is a string or a text of the graph.
    pub fn text<'a>(&'a self, graph: &'a Graph<impl Store>) -> Result<Option<Cow<'a, str>>, Fault> {
        Ok(match self {
            Self::Value(value) => graph.store().text(*value)?,
            Self::Text(text) => Some(Cow::Borrowed(text)),
        })
    }

    /// As `PRINT` prints it.
    pub fn shown(&self, graph: &Graph<impl Store>) -> Result<String, Fault> {
        match self {
            Self::Value(value) => Ok(graph.try_show(*value)?),
            Self::Text(text) => Ok(text.to_string()),
        }
    }

    /// A fault for NaN.
    pub fn float(number: f64) -> Result<Self, Fault> {
        Ok(Self::Value(number.try_into()?))
    }
}

impl From<Value> for Datum {
    fn from(value: Value) -> Self {
        Self::Value(value)
    }
}

impl From<i64> for Datum {
    fn from(number: i64) -> Self {
        Self::Value(number.into())
    }
}

impl From<Term<'_>> for Datum {
    fn from(term: Term<'_>) -> Self {
        match term {
            Term::Value(value) => Self::Value(value),
            Term::Text(text) => Self::Text(text.into()),
        }
    }
}
