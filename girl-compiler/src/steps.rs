//! A checked statement: straight-line steps, with every suffix unrolled.

use crate::diagnostic::Span;
use crate::syntax::{Kind, Name, Operand, Target};

/// Where a step leaves its result. Each slot is written once, before it is read.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Slot(pub usize);

/// The success flag at some point of a statement.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Flag {
    /// Settled before anything runs: at the start, or past a transfer that was not taken.
    Known(bool),
    /// The flag of the operation or comparison in this slot.
    Of(Slot),
}

/// The steps of one statement.
#[derive(Clone, Debug, PartialEq)]
pub struct Steps {
    /// What to do, in order.
    pub steps: Vec<Step>,
    /// One more than the highest slot.
    pub slots: usize,
    /// The statement's last value, if it runs to its end.
    pub value: Slot,
    /// Its last flag.
    pub flag: Flag,
    /// In a strict statement, the variables that are written `-x` as a sink. A number there would read as negated.
    pub after_minus: Vec<Slot>,
}

/// An action, and the token to blame for its faults.
#[derive(Clone, Debug, PartialEq)]
pub struct Step {
    /// What it does.
    pub action: Action,
    /// Where its result goes, if it has one.
    pub slot: Slot,
    /// Where it is written.
    pub span: Span,
}

/// What a step does.
#[derive(Clone, Debug, PartialEq)]
pub enum Action {
    /// Evaluates an operand. Leaves a value.
    Evaluate(Operand),
    /// Adds a literal text to the graph so that it can be named. Leaves a value.
    Intern(Slot),
    /// Makes an index of a value. Leaves a selector.
    Select(Selection),
    /// Gathers the names and values after `WITH`. Leaves them for the insertion that follows.
    Attributes(Vec<(Slot, Slot)>),
    /// Works on one list. Leaves a value and a flag.
    Operate {
        /// The list's source.
        source: Slot,
        /// The list's link.
        link: Slot,
        /// What is done to it.
        operation: Operation,
    },
    /// Compares two values. Leaves a flag.
    Compare {
        /// The statement's value.
        left: Slot,
        /// The operand.
        right: Slot,
        /// Whether it succeeds on equal values, or on different ones.
        equal: bool,
    },
    /// Assigns a value to a variable.
    Name(Slot, Name),
    /// Leaves the statement if a flag says so.
    Jump(Jump),
    /// `?`: ends the statement with this value if this flag is failure.
    Stop(Slot, Flag),
    /// Runs a PIRL statement. Leaves a value and a flag, and the values of its names.
    Pirl(Box<crate::pirl::Pirl>),
}

/// An index, apart from its list.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Selection {
    /// The count, or the item to look for.
    pub target: Slot,
    /// Whether it is `.:D`.
    pub by_content: bool,
    /// Whether it has `-` after its point.
    pub from_bottom: bool,
    /// The kind that it counts.
    pub kind: Option<Kind>,
}

/// What is done to a list.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Operation {
    /// `X+Y`
    Retrieve,
    /// `X+Y.I`, with its selector.
    Item(Slot),
    /// `X+Y:D`, with its item.
    Seek(Slot),
    /// The test after `X Y .I`, with its selector. Leaves only a flag.
    Reaches(Slot),
    /// `X-Y`
    Delete,
    /// `X+Y-.I`, with its selector.
    DeleteItem(Slot),
    /// Any insertion.
    Insert(Insertion),
}

/// An insertion, apart from its list.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Insertion {
    /// Where the sink goes.
    pub way: Way,
    /// The `:D` whose flag must be success for anything to change.
    pub guard: Option<Slot>,
    /// The head and length of a new SEQ block.
    pub block: Option<(Slot, Slot)>,
    /// What is stored.
    pub sink: Slot,
    /// The step that has the new edge's attributes.
    pub attributes: Option<Slot>,
}

/// Where an insertion puts its sink.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Way {
    /// `X Y Z`
    Append,
    /// `X Y -Z`
    Replace,
    /// `X Y .I Z`, with its selector.
    At(Slot),
    /// `X Y -.I Z`, with its selector.
    Over(Slot),
}

/// One arm of a transfer.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Jump {
    /// The flag that it tests.
    pub flag: Flag,
    /// Whether it jumps on success, or on failure.
    pub on_success: bool,
    /// The value that `names` get.
    pub value: Slot,
    /// The variables that are assigned only if it jumps.
    pub names: Vec<Name>,
    /// Where it goes. The step's span is that of the target.
    pub target: Target,
}

impl Jump {
    /// Whether the flag is known to let it pass.
    pub fn is_never_taken(&self) -> bool {
        self.flag == Flag::Known(!self.on_success)
    }
}

impl Steps {
    /// The action that leaves `slot`, which some step reads.
    pub fn action(&self, slot: Slot) -> &Action {
        &self.steps[self.steps.partition_point(|step| step.slot.0 < slot.0)].action
    }

    /// The step of the first `WITH`, if there is one.
    pub fn first_attributes(&self) -> Option<&Step> {
        (self.steps.iter()).find(|step| matches!(step.action, Action::Attributes(_)))
    }

    /// Every transfer, with the place of its target.
    pub fn jumps(&self) -> impl Iterator<Item = (&Jump, Span)> {
        self.steps.iter().filter_map(|step| match &step.action {
            Action::Jump(jump) => Some((jump, step.span)),
            _ => None,
        })
    }
}
