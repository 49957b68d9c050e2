//! Drops the reads whose results nothing uses, so that `X Y Z` and `X+Y.2` each cost one look-up.

use crate::steps::{Action, Flag, Operation, Slot, Steps, Way};

pub(super) fn pruned(mut steps: Steps) -> Steps {
    let mut used = vec![false; steps.slots];
    let mut kept = Vec::with_capacity(steps.steps.len());
    for slot in [Some(steps.value), slot_of(steps.flag)]
        .into_iter()
        .flatten()
    {
        used[slot.0] = true;
    }
    while let Some(step) = steps.steps.pop() {
        if used[step.slot.0] || !only_reads(&step.action) {
            inputs(&step.action)
                .into_iter()
                .flatten()
                .for_each(|slot| used[slot.0] = true);
            kept.push(step);
        }
    }
    kept.reverse();
    Steps {
        steps: kept,
        ..steps
    }
}

fn only_reads(action: &Action) -> bool {
    use Operation::{Item, Reaches, Retrieve, Seek};
    matches!(
        action,
        Action::Compare { .. }
            | Action::Operate {
                operation: Retrieve | Item(_) | Seek(_) | Reaches(_),
                ..
            }
    )
}

fn slot_of(flag: Flag) -> Option<Slot> {
    if let Flag::Of(slot) = flag {
        Some(slot)
    } else {
        None
    }
}

/// The slots that an action reads.
pub(crate) fn inputs(action: &Action) -> Vec<Option<Slot>> {
    match *action {
        Action::Evaluate(_) => Vec::new(),
        Action::Intern(value) | Action::Name(value, _) => vec![Some(value)],
        Action::Select(selection) => vec![Some(selection.target)],
        Action::Compare { left, right, .. } => vec![Some(left), Some(right)],
        Action::Jump(ref jump) => vec![
            slot_of(jump.flag),
            (!jump.names.is_empty()).then_some(jump.value),
        ],
        Action::Pirl(ref pirl) => pirl.operands.iter().copied().map(Some).collect(),
        Action::Stop(value, flag) => vec![Some(value), slot_of(flag)],
        Action::Operate {
            source,
            link,
            operation,
        } => {
            let mut inputs = vec![Some(source), Some(link)];
            match operation {
                Operation::Retrieve | Operation::Delete => {}
                Operation::Item(slot)
                | Operation::Seek(slot)
                | Operation::Reaches(slot)
                | Operation::DeleteItem(slot) => {
                    inputs.push(Some(slot));
                }
                Operation::Insert(insertion) => {
                    let selector = if let Way::At(slot) | Way::Over(slot) = insertion.way {
                        Some(slot)
                    } else {
                        None
                    };
                    let (head, cells) = insertion.block.unzip();
                    inputs.extend([Some(insertion.sink), insertion.guard, selector, head, cells]);
                }
            }
            inputs
        }
    }
}
