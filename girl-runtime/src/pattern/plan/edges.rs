//! The steps of a triple with attributes.

use super::{Planner, push, push_distinct};
use crate::Store;
use crate::pattern::step::{Action, EdgePlace, EdgeScan, Step};
use crate::pattern::{Clause, Slot};

impl<S: Store> Planner<'_, S> {
    /// A scan of edges needs its list. If the source or the link is not known, a step before it finds the lists.
    pub(super) fn add_edges(
        &mut self,
        clause: &Clause,
        slots: &[Slot],
        known: &mut [bool],
        steps: &mut Vec<Step>,
    ) {
        let (source, link, sink) = (slots[0], slots[1], slots[2]);
        let wanted = self.new_slots(slots, clause, known);
        let mut inner = Vec::new();

        let mut of_list = vec![source, link];
        of_list.retain(|&slot| !known[slot]);
        of_list.dedup();
        if !of_list.is_empty() {
            let places = [source, link, sink];
            let action = (self.values_at(source, places, known))
                .unwrap_or_else(|| self.lookup(places, &of_list, known));
            push(&mut inner, known, action, of_list);
        }

        let mut is_set = known.to_vec();
        let mut place = |slot: Slot| EdgePlace {
            slot,
            is_known: std::mem::replace(&mut is_set[slot], true),
        };
        let scan = EdgeScan {
            source,
            link,
            hides_reserved: self.hides_reserved(link),
            sink: place(sink),
            attributes: (slots[3..].chunks(2))
                .map(|pair| [place(pair[0]), place(pair[1])])
                .collect(),
        };
        let binds = self.new_slots(slots, clause, known);
        push(&mut inner, known, Action::Edges(scan), binds);
        push_distinct(steps, known, inner, wanted);
    }
}
