//! The operations that only read.

use std::convert::Infallible;

use girs_store::Found;

use super::selector::{Target, Way};
use super::{Flagged, Outcome, Put, Selector, Term, found_or};
use crate::operand::key;
use crate::{Error, ErrorKind, Operand, Store, Value};

pub struct Reader<'g, S>(pub(crate) &'g S);

impl<S: Store> Reader<'_, S> {
    /// Runs one operation, which generated code has put in a closure to keep its build time linear.
    #[inline(always)]
    pub fn enclose<T>(self, operation: impl FnOnce(Self) -> T) -> T {
        operation(self)
    }

    #[inline]
    pub fn operand<'a>(self, operand: impl Operand<'a>) -> Outcome<Term<'a>> {
        Outcome(operand.term())
    }

    /// `USE`
    pub fn existing(self, name: &str) -> Outcome<Value> {
        Outcome::of(|| match self.0.node(name)? {
            Some(node) => Ok(node.into()),
            None => Err(ErrorKind::NoSuchNode(name.to_owned()).into()),
        })
    }

    /// `.I`
    #[inline]
    pub fn nth<'a>(self, count: Term<'_>) -> Outcome<Selector<'a>> {
        Outcome(count.integer().map(|n| Selector {
            target: Target::Nth(n),
            reversed: false,
            kind: None,
        }))
    }

    /// `.:D`
    #[inline]
    pub fn holding(self, item: Term<'_>) -> Selector<'_> {
        Selector {
            target: Target::Equal(item),
            reversed: false,
            kind: None,
        }
    }

    #[inline]
    pub fn appending<'a>(self) -> Put<'a> {
        Put::new(Way::Append)
    }

    #[inline]
    pub fn replacing<'a>(self) -> Put<'a> {
        Put::new(Way::Replace)
    }

    /// `X+Y`
    #[inline(always)]
    pub fn retrieve<'a>(self, source: Term<'a>, link: Term<'_>) -> Outcome<Flagged<'a>> {
        Outcome(match key(source, link) {
            Some(key) => self
                .0
                .first(key)
                .map(|first| found_or(source, first))
                .map_err(Error::from),
            None => Ok((source, false)),
        })
    }

    /// `X+Y.I`
    #[inline(always)]
    pub fn item<'a>(
        self,
        source: Term<'a>,
        link: Term<'_>,
        selector: Selector<'_>,
    ) -> Outcome<Flagged<'a>> {
        Reader(self.0).item_of(source, self.look_up(source, link), selector)
    }

    /// The first half of [`item`](Self::item), which several indexes of one list can share.
    #[inline(always)]
    #[expect(clippy::manual_map, reason = "a closure might not be inlined")]
    pub fn look_up(self, source: Term<'_>, link: Term<'_>) -> Option<Found> {
        match key(source, link) {
            Some(key) => Some(self.0.look_up(key)),
            None => None,
        }
    }

    /// The second half.
    #[inline(always)]
    pub fn item_of<'a>(
        self,
        source: Term<'a>,
        list: Option<Found>,
        selector: Selector<'_>,
    ) -> Outcome<Flagged<'a>> {
        Outcome::of(
            #[inline(always)]
            || {
                let Some(list) = list else {
                    return Ok((source, false));
                };
                let (value, found) = self.0.item_or_first(list, selector.index(self.0)?)?;
                Ok((value.map_or(source, Term::Value), found))
            },
        )
    }

    /// `.1`
    #[inline]
    pub fn top<'a>(self) -> Selector<'a> {
        Selector {
            target: Target::Nth(1),
            reversed: false,
            kind: None,
        }
    }

    /// `X+Y:D`
    #[inline]
    pub fn seek<'a>(
        self,
        source: Term<'a>,
        link: Term<'_>,
        item: Term<'_>,
    ) -> Outcome<Flagged<'a>> {
        Outcome::of(|| {
            let Some(key) = key(source, link) else {
                return Ok((source, false));
            };
            Ok(match self.0.position(key, item.looked_up(self.0)?)? {
                Some(position) => (Value::from(position as i64).into(), true),
                None => (self.0.first(key)?.map_or(source, Term::Value), false),
            })
        })
    }

    /// The flag after `X Y .I`.
    #[inline]
    pub fn reaches(
        self,
        source: Term<'_>,
        link: Term<'_>,
        selector: Selector<'_>,
    ) -> Outcome<bool> {
        Outcome::of(|| {
            let Some(key) = key(source, link) else {
                return Ok(false);
            };
            Ok(self.0.reaches(key, selector.index(self.0)?)?)
        })
    }

    /// `X=D`
    #[inline]
    pub fn same(self, left: Term<'_>, right: Term<'_>) -> Outcome<bool> {
        Outcome::of(|| {
            Ok(match (left, right) {
                (Term::Value(left), Term::Value(right)) => left == right,
                (Term::Text(left), Term::Text(right)) => left == right,
                (Term::Value(value), Term::Text(text)) | (Term::Text(text), Term::Value(value)) => {
                    self.0.text(value)?.is_some_and(|stored| stored == text)
                }
            })
        })
    }

    /// What `'N` assigns.
    #[inline]
    pub fn named(self, term: Term<'_>) -> Outcome<Value> {
        Outcome::of(|| match term {
            Term::Value(value) => Ok(value),
            Term::Text(text) => {
                (self.0.find_text(text)?).ok_or_else(|| ErrorKind::TextNotStored.into())
            }
        })
    }

    /// The value of a body that is an expression.
    #[inline]
    pub fn result(self, term: Term<'_>, success: bool) -> Outcome<Option<Value>> {
        Outcome(success.then(|| term.looked_up(self.0)).transpose())
    }

    /// The label that a label variable holds; -1, which is no label, if it holds no integer.
    #[inline]
    pub fn label(self, term: Term<'_>) -> i64 {
        term.plain().and_then(Value::as_int).unwrap_or(-1)
    }

    /// The fault of a jump through a variable that holds no label.
    pub fn no_such_label(self, term: Term<'_>) -> Outcome<Infallible> {
        Outcome(Err(Error::no_such_label(term.plain())))
    }

    /// Ends a closure of `try_girl!`, and so gives it its error type.
    #[inline]
    pub fn finished<T>(self, results: T) -> Result<T, Error> {
        Ok(results)
    }

    /// Stands for a value in a body that did not compile, so that one slip gives one message.
    pub fn placeholder(self) -> Value {
        0.into()
    }
}
