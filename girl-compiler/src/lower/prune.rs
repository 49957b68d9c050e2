//! Drops the reads whose results nothing uses, so that `X Y Z` and `X+Y.2` each cost one look-up.

use crate::steps::{Action, Flag, Operation, Slot, Steps, Way};

pub(super) fn pruned(mut steps: Steps) -> Steps {
    let mut used = vec![false; steps.slots];
    used[steps.value.0] = true;
    if let Some(slot) = slot_of(steps.flag) {
        used[slot.0] = true;
    }
    for step in steps.steps.iter().rev() {
        used[step.slot.0] |= !only_reads(&step.action);
        if used[step.slot.0] {
            each_input(&step.action, |slot| used[slot.0] = true);
        }
    }
    steps.steps.retain(|step| used[step.slot.0]);
    steps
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

/// Calls `visit` with each slot that an action reads.
pub(crate) fn each_input(action: &Action, mut visit: impl FnMut(Slot)) {
    match *action {
        Action::Evaluate(_) => {}
        Action::Intern(value) | Action::Name(value, _) => visit(value),
        Action::Select(selection) => visit(selection.target),
        Action::Attributes(ref pairs) => (pairs.iter())
            .flat_map(|&(name, value)| [name, value])
            .for_each(visit),
        Action::Compare { left, right, .. } => [left, right].into_iter().for_each(visit),
        Action::Jump(ref jump) => {
            let named = (!jump.names.is_empty()).then_some(jump.value);
            slot_of(jump.flag).into_iter().chain(named).for_each(visit);
        }
        Action::Pirl(ref pirl) => pirl.operands.iter().copied().for_each(visit),
        Action::Stop(value, flag) => slot_of(flag).into_iter().chain([value]).for_each(visit),
        Action::Operate {
            source,
            link,
            operation,
        } => {
            visit(source);
            visit(link);
            match operation {
                Operation::Retrieve | Operation::Delete => {}
                Operation::Item(slot)
                | Operation::Seek(slot)
                | Operation::Reaches(slot)
                | Operation::DeleteItem(slot) => visit(slot),
                Operation::Insert(insertion) => {
                    visit(insertion.sink);
                    if let Way::At(selector) | Way::Over(selector) = insertion.way {
                        visit(selector);
                    }
                    let (head, cells) = insertion.block.unzip();
                    let optional = [insertion.guard, head, cells, insertion.attributes];
                    optional.into_iter().flatten().for_each(visit);
                }
            }
        }
    }
}
