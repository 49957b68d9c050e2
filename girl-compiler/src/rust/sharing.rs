//! Finds the reads of one statement that can share a look-up, as those of `x+y('a, .2 'b)` can.

use crate::steps::{Action, Operation, Slot, Steps};
use crate::syntax::Operand;

/// How many lists a statement remembers at once.
const REMEMBERED: usize = 8;

/// For each slot of a read that shares a look-up, the slot of the read that makes it. That one names itself.
pub(super) fn shared_look_ups(steps: &Steps) -> Vec<Option<Slot>> {
    let mut makers = vec![None; steps.slots];
    let mut known: Vec<((Slot, Slot), Slot)> = Vec::new();
    for step in &steps.steps {
        match step.action {
            Action::Operate {
                source,
                link,
                operation: Operation::Retrieve | Operation::Item(_),
            } => {
                match known
                    .iter()
                    .rev()
                    .take(REMEMBERED)
                    .find(|(list, _)| *list == (source, link))
                {
                    Some(&(_, maker)) => {
                        (makers[maker.0], makers[step.slot.0]) = (Some(maker), Some(maker))
                    }
                    None => known.push(((source, link), step.slot)),
                }
            }
            Action::Operate {
                operation: Operation::Seek(_) | Operation::Reaches(_),
                ..
            } => {}
            // A write may move any list, and the user's code may write.
            Action::Operate { .. }
            | Action::Pirl(_)
            | Action::Evaluate(Operand::Expression(_) | Operand::Call { .. }) => known.clear(),
            _ => {}
        }
    }
    makers
}
