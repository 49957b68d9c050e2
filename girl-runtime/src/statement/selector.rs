//! An index and an insertion's place, as a statement spells them. They are read against the list at each use.

use super::Term;
use crate::{Block, Index, Kind, Place, Result, Store};

/// An evaluated index.
#[derive(Clone, Copy)]
pub struct Selector<'a> {
    pub(super) target: Target<'a>,
    pub(super) reversed: bool,
    pub(super) kind: Option<Kind>,
}

#[derive(Clone, Copy)]
pub(super) enum Target<'a> {
    Nth(i64),
    Equal(Term<'a>),
}

impl<'a> Selector<'a> {
    #[inline]
    pub fn reversed(self) -> Self {
        Self {
            reversed: true,
            ..self
        }
    }

    #[inline]
    pub fn nodes(self) -> Self {
        Self {
            kind: Some(Kind::Node),
            ..self
        }
    }

    #[inline]
    pub fn numbers(self) -> Self {
        Self {
            kind: Some(Kind::Number),
            ..self
        }
    }

    #[inline]
    pub fn texts(self) -> Self {
        Self {
            kind: Some(Kind::Text),
            ..self
        }
    }

    #[inline]
    pub fn inserting(self) -> Put<'a> {
        Put::new(Way::Insert(self))
    }

    #[inline]
    pub fn overwriting(self) -> Put<'a> {
        Put::new(Way::Overwrite(self))
    }

    #[inline(always)]
    pub(super) fn index(self, store: &impl Store) -> Result<Index> {
        let index = match self.target {
            Target::Nth(n) => Index::nth(n),
            Target::Equal(term) => Index::of(term.looked_up(store)?),
        };
        let index = if self.reversed {
            index.reversed()
        } else {
            index
        };
        Ok(self.kind.map_or(index, |kind| index.among(kind)))
    }
}

/// All that an insertion says between its link and its sink.
#[derive(Clone, Copy)]
pub struct Put<'a> {
    way: Way<'a>,
    block: Option<(Term<'a>, Term<'a>)>,
    pub(super) allowed: bool,
}

#[derive(Clone, Copy)]
pub(super) enum Way<'a> {
    Append,
    Replace,
    Insert(Selector<'a>),
    Overwrite(Selector<'a>),
}

impl<'a> Put<'a> {
    #[inline]
    pub(super) fn new(way: Way<'a>) -> Self {
        Self {
            way,
            block: None,
            allowed: true,
        }
    }

    /// `;head;cells`
    #[inline]
    pub fn in_block(self, head: Term<'a>, cells: Term<'a>) -> Self {
        Self {
            block: Some((head, cells)),
            ..self
        }
    }

    /// The guard of `X Y :D Z`.
    #[inline]
    pub fn only_if(self, allowed: bool) -> Self {
        Self { allowed, ..self }
    }

    #[inline]
    pub(super) fn place(self, store: &impl Store) -> Result<Place> {
        Ok(match self.way {
            Way::Append => Place::Append,
            Way::Replace => Place::Replace,
            Way::Insert(selector) => Place::Insert(selector.index(store)?),
            Way::Overwrite(selector) => Place::Overwrite(selector.index(store)?),
        })
    }

    #[inline]
    pub(super) fn block(self) -> Result<Option<Block>> {
        self.block
            .map(|(head, cells)| {
                Ok(Block {
                    head: head.integer()?,
                    cells: cells.integer()?,
                })
            })
            .transpose()
    }
}
