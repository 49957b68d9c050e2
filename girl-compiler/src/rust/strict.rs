//! What a strict statement's code has beyond a plain one's: checks of its operands' types, and a savepoint.
//!
//! The savepoint is a guard that borrows the graph, and the operations after it go through the guard. A transfer and
//! the end of the statement keep the changes. Any other way out drops the guard, which takes them back: a fault, a
//! panic, or a `return` in a host expression.

use crate::labels::{Destination, Labels};
use crate::steps::{Action, Operation, Slot, Step, Steps};
use crate::syntax::{Operand, Target};

/// What rustc is to check of an operand's type.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Expected {
    Anything,
    /// It is a source, a link or an attribute's name.
    Node,
    /// It is a sink that is written `-x`.
    NoNumber,
}

/// What is expected of the operand in each slot.
pub(super) fn expected_types(steps: &Steps) -> Vec<Expected> {
    let mut expected = vec![Expected::Anything; steps.slots];
    for slot in &steps.after_minus {
        expected[slot.0] = Expected::NoNumber;
    }
    // Backwards, because an insertion whose value is a source passes that on to its sink.
    for step in steps.steps.iter().rev() {
        match &step.action {
            Action::Operate {
                source,
                link,
                operation,
            } => {
                (expected[source.0], expected[link.0]) = (Expected::Node, Expected::Node);
                if let (Operation::Insert(insertion), Expected::Node) =
                    (operation, expected[step.slot.0])
                {
                    expected[insertion.sink.0] = Expected::Node;
                }
            }
            Action::Attributes(pairs) => {
                (pairs.iter()).for_each(|(name, _)| expected[name.0] = Expected::Node);
            }
            _ => {}
        }
    }
    expected
}

/// The step before which a savepoint must open: the first that changes the graph, if a later one can fault.
pub(super) fn first_guarded(steps: &Steps, expected: &[Expected], labels: &Labels) -> Option<Slot> {
    let first = steps.steps.iter().position(changes)?;
    // Reading and deleting meet no fault but a broken store, which could not take anything back either.
    let can_fault = |step: &Step| match &step.action {
        Action::Evaluate(Operand::Variable(_)) => expected[step.slot.0] != Expected::Node,
        Action::Evaluate(operand) => !operand.is_literal(),
        Action::Select(selection) => {
            let target = steps.action(selection.target);
            !selection.by_content && !matches!(target, Action::Evaluate(Operand::Int(_)))
        }
        Action::Operate { operation, .. } => matches!(operation, Operation::Insert(_)),
        Action::Jump(jump) => matches!(&jump.target, Target::Label(label)
            if matches!(labels.resolve(label, step.span), Ok(Destination::Variable(_)))),
        Action::Intern(_) | Action::Pirl(_) => true,
        Action::Attributes(_) | Action::Compare { .. } | Action::Name(..) | Action::Stop(..) => {
            false
        }
    };
    (steps.steps[first + 1..].iter().any(can_fault)).then(|| steps.steps[first].slot)
}

fn changes(step: &Step) -> bool {
    matches!(
        step.action,
        Action::Evaluate(Operand::NewNode)
            | Action::Operate {
                operation: Operation::Delete | Operation::DeleteItem(_) | Operation::Insert(_),
                ..
            }
    )
}
