//! Where a statement stands on one path through its tree. A parenthesis saves this, and each suffix starts from it.

use crate::steps::{Flag, Slot, Way};
use crate::syntax::Kind;

#[derive(Clone, Copy)]
pub(super) struct Path {
    pub phase: Phase,
    pub value: Slot,
    pub flag: Flag,
    /// A name or comparison that waits for its operand, and then gives way to `phase` again.
    pub test: Option<Test>,
    /// Whether only names have come since a failure transfer, so that `/S` completes the pair.
    pub pair_open: bool,
    /// In a strict statement, what kind of operation set the flag, if it may have failed and nothing has tested that.
    pub untested: Option<Untested>,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Untested {
    /// A retrieval, an index or a search.
    Find,
    /// `X-Y` or `X Y :D Z`, for which having nothing to do matters only if the path goes on from the value.
    Change,
}

#[derive(Clone, Copy)]
pub(super) enum Test {
    Name,
    Compare { equal: bool },
}

#[derive(Clone, Copy)]
pub(super) struct List {
    pub source: Slot,
    pub link: Slot,
}

#[derive(Clone, Copy)]
pub(super) enum Phase {
    Start,
    /// A whole statement so far. An index may follow if `+Y` has left its list.
    Whole(Option<List>),
    /// A whole statement that no link may follow.
    Sealed(Seal),
    /// After `+` or `-`: a link follows, or a point if there is a list.
    Signed {
        minus: bool,
        list: Option<List>,
    },
    /// After the `:` of an inclusion.
    Seeking {
        list: List,
        inserting: bool,
    },
    /// After a point.
    Indexing(Indexing),
    /// Between an insertion's link and its sink.
    Inserting(Inserting),
}

#[derive(Clone, Copy)]
pub(super) enum Seal {
    Literal,
    Position,
    Attributes,
}

#[derive(Clone, Copy)]
pub(super) struct Indexing {
    pub list: List,
    /// The insertion that the index belongs to, if any.
    pub insertion: Option<Inserting>,
    /// Whether a `-` stood before the point.
    pub destructive: bool,
    pub from_bottom: Option<bool>,
    pub kind: Option<Kind>,
    pub by_content: bool,
}

#[derive(Clone, Copy)]
pub(super) struct Inserting {
    pub list: List,
    pub stage: Stage,
    pub way: Way,
    pub guard: Option<Slot>,
    /// Which token is the `-` of a replacement. Only the first sink under it clears the list.
    pub minus: Option<usize>,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Stage {
    Linked,
    /// After `:D`.
    Sought,
    /// After `+` or `-`.
    Signed,
    Indexed,
    /// After the first `;` of `;H;N`, and so on through it.
    BeforeHead,
    AfterHead(Slot),
    BeforeCells(Slot),
    AfterCells(Slot, Slot),
}

impl Stage {
    pub fn in_block(self) -> bool {
        !matches!(
            self,
            Self::Linked | Self::Sought | Self::Signed | Self::Indexed
        )
    }
}

impl Path {
    pub fn start() -> Self {
        Self {
            phase: Phase::Start,
            value: Slot(0),
            flag: Flag::Known(true),
            test: None,
            pair_open: false,
            untested: None,
        }
    }

    pub fn is_whole(&self) -> bool {
        self.test.is_none() && matches!(self.phase, Phase::Whole(_) | Phase::Sealed(_))
    }

    /// Whether a name, a comparison, a transfer or `?` may come next.
    pub fn takes_tests(&self) -> bool {
        self.test.is_none()
            && match self.phase {
                Phase::Whole(_) | Phase::Sealed(_) => true,
                Phase::Inserting(insertion) => matches!(
                    insertion.stage,
                    Stage::Linked | Stage::Sought | Stage::Indexed
                ),
                _ => false,
            }
    }

    /// Whether what comes next is compared or looked for, so that a `-` can only be its sign.
    pub fn takes_signed_number(&self) -> bool {
        match (self.test, self.phase) {
            (Some(test), _) => matches!(test, Test::Compare { .. }),
            (None, Phase::Indexing(indexing)) => indexing.by_content,
            (None, phase) => matches!(phase, Phase::Seeking { .. }),
        }
    }

    /// Whether the manual's notation allows a number without double quotes here.
    pub fn takes_bare_number(&self) -> bool {
        self.takes_signed_number()
            || matches!(
                self.phase,
                Phase::Indexing(_)
                    | Phase::Inserting(Inserting {
                        stage: Stage::BeforeHead | Stage::BeforeCells(_),
                        ..
                    })
            )
    }

    /// Whether a `;` here belongs to `;H;N`.
    pub fn takes_semicolon(&self) -> bool {
        self.test.is_none()
            && matches!(self.phase, Phase::Inserting(Inserting { stage, .. })
                if !stage.in_block() || matches!(stage, Stage::AfterHead(_)))
    }
}
