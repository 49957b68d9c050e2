//! `pass.rs` with petgraph alone, for the tests to compare.

use std::collections::{BTreeSet, HashMap};

use petgraph::algo::dominators::simple_fast;
use petgraph::graph::DiGraph;
use petgraph::visit::Dfs;

use crate::ir::Function;

pub fn optimize(Function { blocks }: &mut Function) -> BTreeSet<String> {
    let (mut flow, mut by_label) = (DiGraph::new(), HashMap::new());
    for block in &*blocks {
        by_label.insert(block.label.clone(), flow.add_node(block.label.clone()));
    }
    for block in &*blocks {
        for label in &block.successors {
            flow.add_edge(by_label[&block.label], by_label[label], ());
        }
    }
    let Some(entry) = flow.node_indices().next() else {
        return BTreeSet::new();
    };
    let tree = simple_fast(&flow, entry);
    blocks.retain(|block| tree.dominators(by_label[&block.label]).is_some());

    let (mut data, mut by_result) = (DiGraph::new(), HashMap::new());
    let instructions = || blocks.iter().flat_map(|block| &block.instructions);
    for it in instructions() {
        by_result.insert(it.result.clone(), data.add_node(()));
    }
    for it in instructions() {
        for &operand in it.operands.iter().filter_map(|name| by_result.get(name)) {
            data.add_edge(by_result[&it.result], operand, ());
        }
    }
    let (mut search, effects) = (Dfs::empty(&data), instructions().filter(|it| it.has_effect));
    search.stack.extend(effects.map(|it| by_result[&it.result]));
    let live = BTreeSet::from_iter(std::iter::from_fn(|| search.next(&data)));
    for block in blocks {
        (block.instructions).retain(|it| live.contains(&by_result[&it.result]));
    }

    let flow = &flow;
    let headers = flow.node_indices().flat_map(|from| {
        let above = tree.dominators(from).into_iter().flatten();
        above.filter(move |&to| flow.contains_edge(from, to))
    });
    headers.map(|at| flow[at].clone()).collect()
}
