//! What passes between the steps of a statement in `girl!`.

use super::Data;
use crate::shared::Var;
use girl_runtime::statement::Term as Known;
use girl_runtime::{Kind, Result};

/// The words whose first character is not zero, and those that display code cannot hold.
pub(super) const HOLLERITH: std::ops::Range<i64> = 1 << 54..1 << 61;

#[derive(Clone, Copy, Debug)]
pub enum Term<'a> {
    /// The word in a variable: an address, unless its place in the statement says otherwise.
    Identifier(i64),
    Known(Known<'a>),
}

pub(super) type Flagged<'a> = (Term<'a>, bool);

pub trait Operand<'a> {
    fn term(self) -> Result<Term<'a>>;
}

macro_rules! operands {
    ($($($type:ty),+ => |$it:ident| $term:expr;)*) => {$($(
        impl<'a> Operand<'a> for $type {
            fn term(self) -> Result<Term<'a>> {
                let $it = self;
                Ok($term)
            }
        }
    )+)*};
}

// The macro passes a literal by value, and a variable or expression by reference.
operands! {
    i64, f64, &'a str => |literal| Term::Known(girl_runtime::Operand::term(literal)?);
    &i64 => |word| Term::Identifier(*word);
    &&mut i64 => |word| Term::Identifier(**word);
    &Var<'_, i64> => |word| Term::Identifier(word.get());
    &Data<i64>, &Data<f64> => |data| Term::Known(girl_runtime::Operand::term(data.0)?);
}

/// A type of variable that `'N` can assign.
pub trait Named {
    #[track_caller]
    fn from_word(word: i64, real: Option<f64>) -> Self;
}

impl Named for i64 {
    fn from_word(word: i64, real: Option<f64>) -> Self {
        assert!(
            real.is_none(),
            "an INTEGER variable cannot name a real number; declare it REAL"
        );
        word
    }
}

impl Named for f64 {
    fn from_word(word: i64, real: Option<f64>) -> Self {
        real.unwrap_or(if HOLLERITH.contains(&word) {
            f64::from_bits(word as u64)
        } else {
            word as f64
        })
    }
}

#[derive(Clone, Copy, Debug)]
pub(super) enum Target<'a> {
    Nth(i64),
    Equal(Term<'a>),
}

#[derive(Clone, Copy, Debug)]
pub struct Selector<'a> {
    pub(super) target: Target<'a>,
    pub(super) reversed: bool,
    pub(super) kind: Option<Kind>,
}

#[derive(Clone, Copy, Debug)]
pub(super) enum Way<'a> {
    Append,
    Replace,
    Insert(Selector<'a>),
    Overwrite(Selector<'a>),
}

#[derive(Clone, Copy, Debug)]
pub struct Put<'a> {
    pub(super) way: Way<'a>,
    pub(super) block: Option<(Term<'a>, Term<'a>)>,
    pub(super) allowed: bool,
}

impl<'a> Selector<'a> {
    pub fn reversed(self) -> Self {
        Self {
            reversed: true,
            ..self
        }
    }

    pub fn nodes(self) -> Self {
        Self {
            kind: Some(Kind::Node),
            ..self
        }
    }

    pub fn numbers(self) -> Self {
        Self {
            kind: Some(Kind::Number),
            ..self
        }
    }

    pub fn texts(self) -> Self {
        Self {
            kind: Some(Kind::Text),
            ..self
        }
    }

    pub fn inserting(self) -> Put<'a> {
        Put::new(Way::Insert(self))
    }

    pub fn overwriting(self) -> Put<'a> {
        Put::new(Way::Overwrite(self))
    }
}

impl<'a> Put<'a> {
    pub(super) fn new(way: Way<'a>) -> Self {
        Self {
            way,
            block: None,
            allowed: true,
        }
    }

    pub fn in_block(self, head: Term<'a>, cells: Term<'a>) -> Self {
        Self {
            block: Some((head, cells)),
            ..self
        }
    }

    pub fn only_if(self, allowed: bool) -> Self {
        Self { allowed, ..self }
    }
}
