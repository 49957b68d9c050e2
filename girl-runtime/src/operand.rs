//! The Rust types that can stand in a statement.

use std::borrow::Cow;
use std::rc::Rc;
use std::sync::Arc;

use crate::{ErrorKind, Key, Node, Result, Store, Value};

/// An evaluated operand. A string stays borrowed until something stores it, so that reading interns nothing.
#[derive(Clone, Copy, Debug)]
pub enum Term<'a> {
    /// A value of the graph.
    Value(Value),
    /// A string that the graph may not hold.
    Text(&'a str),
}

impl Term<'_> {
    #[inline]
    pub(crate) fn plain(self) -> Option<Value> {
        match self {
            Self::Value(value) => Some(value),
            Self::Text(_) => None,
        }
    }

    #[inline]
    pub(crate) fn node(self) -> Option<Node> {
        self.plain()?.as_node()
    }

    #[inline]
    pub(crate) fn integer(self) -> Result<i64> {
        self.plain()
            .and_then(Value::as_int)
            .ok_or_else(|| ErrorKind::NotAnInteger.into())
    }

    /// The value; for a string that the store lacks, one that is on no list.
    #[inline]
    pub(crate) fn looked_up(self, store: &impl Store) -> Result<Value> {
        Ok(match self {
            Self::Value(value) => value,
            Self::Text(text) => store.find_text(text)?.unwrap_or(Value::UNSTORED_TEXT),
        })
    }

    #[inline]
    pub(crate) fn interned(self, store: &mut impl Store) -> Result<Value> {
        Ok(match self {
            Self::Value(value) => value,
            Self::Text(text) => store.intern(text)?,
        })
    }
}

impl From<Value> for Term<'_> {
    #[inline]
    fn from(value: Value) -> Self {
        Self::Value(value)
    }
}

/// The key for a retrieval or deletion, which fails without one.
#[inline]
pub(crate) fn key<'a>(source: impl Into<Term<'a>>, link: impl Into<Term<'a>>) -> Option<Key> {
    Some(Key::new(source.into().node()?, link.into().node()?))
}

/// The key for an insertion, which is a fault without one.
#[inline]
pub(crate) fn insertion_key<'a>(
    source: impl Into<Term<'a>>,
    link: impl Into<Term<'a>>,
) -> Result<Key> {
    // `ok_or` would make and drop both faults on every insertion.
    match (source.into().node(), link.into().node()) {
        (Some(source), Some(link)) => Ok(Key::new(source, link)),
        (None, _) => Err(ErrorKind::SourceNotANode.into()),
        (_, None) => Err(ErrorKind::LinkNotANode.into()),
    }
}

/// What can stand in a statement: a [`Value`] or [`Node`], any Rust integer or float, a `bool` as 0 or 1, a string,
/// or a reference to one of these.
///
/// Only this crate implements it. For a type of your own, convert in a host expression: `{id.0}`.
#[diagnostic::on_unimplemented(
    message = "`{Self}` cannot stand in a GIRL statement",
    label = "not a GIRL operand",
    note = "an operand is a `girl::Value`, an integer, a float, a `bool` or a string",
    note = "convert anything else in braces, such as `{{found.unwrap()}}` or `{{letter.to_string()}}`"
)]
pub trait Operand<'a> {
    /// Fails for NaN, and for an integer outside `i64`.
    #[doc(hidden)]
    fn term(self) -> Result<Term<'a>>;
}

#[diagnostic::do_not_recommend]
impl<'a, T: Operand<'a> + Copy> Operand<'a> for &T {
    #[inline]
    fn term(self) -> Result<Term<'a>> {
        (*self).term()
    }
}

macro_rules! operands {
    ($($type:ty),+ => |$operand:ident| $term:expr) => {$(
        #[diagnostic::do_not_recommend]
        impl<'a> Operand<'a> for $type {
            #[inline]
            fn term(self) -> Result<Term<'a>> {
                let $operand = self;
                Ok($term)
            }
        }

        #[diagnostic::do_not_recommend]
        impl<'a> Operand<'a> for &&mut $type {
            #[inline]
            fn term(self) -> Result<Term<'a>> {
                (**self).term()
            }
        }
    )+};
}

operands!(Value => |value| Term::Value(value));
operands!(Node, i64 => |value| Term::Value(value.into()));
operands!(bool, i8, i16, i32, u8, u16, u32 => |number| Term::Value(i64::from(number).into()));
operands!(i128, isize, u64, u128, usize => |number| {
    Term::Value(i64::try_from(number).map_err(|_| ErrorKind::IntegerTooLarge)?.into())
});
operands!(f64 => |number| Term::Value(number.try_into()?));
operands!(f32 => |number| Term::Value(f64::from(number).try_into()?));
operands!(&'a str, &'a String, &'a Box<str>, &'a Cow<'_, str>, &'a Rc<str>, &'a Arc<str> => |text| Term::Text(text));
