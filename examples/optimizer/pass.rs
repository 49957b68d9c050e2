//! A function as one record, with its control flow and data flow as links between the record's nodes.

use std::collections::BTreeSet;

use girl::{Graph, Result, girl, query};
use petgraph::algo::dominators::simple_fast;

use crate::ir::Function;

/// Deletes the blocks that cannot run and the instructions that no effect needs. Returns the headers of the loops.
pub fn optimize(function: &mut Function) -> Result<BTreeSet<String>> {
    let mut g = Graph::new();
    girl! { strict g; DEFINE root, blocks, label, successors, jumps_to, result, operands, has_effect, uses; }
    g.set_record(root, function)?;
    for (link, mentions, name) in [(jumps_to, successors, label), (uses, operands, result)] {
        for (from, to) in Vec::from_iter(query!(g; ?from mentions ?_name, ?to name ?_name)) {
            girl! { strict g; from link to; }
        }
    }

    // A removed node leaves every list that it is on, and a block takes its instructions with it.
    let entry;
    girl! { strict g; root+blocks 'entry /{ return Ok(BTreeSet::new()) }; }
    let unreached = query!(g; ?it label ?, ?it != entry, NOT (entry jumps_to+ ?it));
    for (block,) in Vec::from_iter(unreached) {
        g.remove_node(block)?;
    }
    let unused = query!(g; ?it has_effect 0, NOT (?_user uses+ ?it, ?_user has_effect 1));
    for (instruction,) in Vec::from_iter(unused) {
        g.remove_node(instruction)?;
    }
    *function = g.record(root)?;

    // A loop's header dominates a block that jumps back to it. The entry is the oldest block, and so has index 0.
    let flow = &g.view(jumps_to).including([entry]);
    let tree = simple_fast(flow, 0);
    let headers = (0..flow.node_count()).flat_map(|from| {
        let above = tree.dominators(from).into_iter().flatten();
        above.filter(move |&to| flow.sinks(from).any(|it| it == to))
    });
    let labels = headers.map(|at| g.first_as(flow.value(at), label));
    labels.collect()
}
