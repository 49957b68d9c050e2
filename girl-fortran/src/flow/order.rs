//! Finds the loops among a body's labels, and an order in which every other jump goes forward.

use super::{Node, depth, falls_through, replace, shape};
use crate::ir::Label;
use petgraph::algo::kosaraju_scc;
use petgraph::graph::DiGraph;
use std::collections::{BTreeMap, BTreeSet, HashMap};

/// Nesting that jumps alone cause beyond this reads worse than a `match` on the next label.
const DEEPEST: usize = 14;
/// Later steps take out a few levels, but an attempt that goes this much too deep is not worth finishing.
const SLACK: usize = 14;
/// Above every statement number, for labels that are not numbers.
const FIRST_MADE_UP_STATE: usize = 100_000;

/// The variables that say where to go on, for loops that have several ways in.
#[derive(Clone, Debug, Default)]
pub struct Dispatchers {
    pub variables: Vec<String>,
    made_up: usize,
}

impl Dispatchers {
    fn label(&mut self) -> Label {
        self.made_up += 1;
        format!("again#{}", self.made_up)
    }
}

/// Statements that are entered only at the top, and end in a jump.
#[derive(Clone)]
struct Piece {
    label: Label,
    nodes: Vec<Node>,
    /// Where it stands in the deck.
    position: usize,
    next: BTreeSet<usize>,
}

#[derive(Clone)]
struct Graph {
    pieces: Vec<Piece>,
    dispatchers: Dispatchers,
}

fn jumps<'a>(body: &'a [Node], found: &mut Vec<&'a Label>) {
    for node in body {
        match node {
            Node::Jump(label) => found.push(label),
            _ => node
                .bodies()
                .into_iter()
                .for_each(|inner| jumps(inner, found)),
        }
    }
}

/// Resolves the labels in `body`. Jumps to labels outside it are left as they are.
pub fn structure(body: Vec<Node>, dispatchers: &mut Dispatchers) -> Vec<Node> {
    if !body.iter().any(|node| matches!(node, Node::Label(_))) {
        return body;
    }
    let deepest = depth(&body) + DEEPEST;
    let graph = Graph::new(body, dispatchers.clone());
    let mut span = graph.pieces.len();
    loop {
        let mut attempt = graph.clone();
        let far = attempt.targets_beyond(span);
        if far.len() > 1 {
            attempt.dispatch(&far);
        }
        let room = if span == 0 {
            usize::MAX
        } else {
            deepest + SLACK
        };
        if let Some(nodes) = attempt.sequence(&(0..attempt.pieces.len()).collect(), None, room)
            && (span == 0 || depth(&nodes) <= deepest)
        {
            *dispatchers = attempt.dispatchers;
            return nodes;
        }
        span /= 2;
    }
}

impl Graph {
    fn new(body: Vec<Node>, mut dispatchers: Dispatchers) -> Self {
        let mut parts = vec![(dispatchers.label(), Vec::<Node>::new())];
        let mut has_jumped = false;
        for node in body {
            let label = match &node {
                Node::Label(label) => Some(label.clone()),
                _ => (has_jumped && !node.is_comment()).then(|| dispatchers.label()),
            };
            if let Some(label) = label {
                let (_, before) = parts.last_mut().expect("there is a first part");
                let own = if matches!(node, Node::Label(_)) {
                    before.len()
                } else {
                    before
                        .iter()
                        .rposition(|it| !it.is_comment())
                        .map_or(0, |at| at + 1)
                };
                let comments = before.split_off(own);
                if falls_through(before) {
                    before.push(Node::Jump(label.clone()));
                }
                parts.push((label, comments));
                has_jumped = false;
            }
            if !matches!(node, Node::Label(_)) {
                let mut found = Vec::new();
                jumps(std::slice::from_ref(&node), &mut found);
                has_jumped |= !found.is_empty();
                parts
                    .last_mut()
                    .expect("there is a first part")
                    .1
                    .push(node);
            }
        }
        let (_, last) = parts.last_mut().expect("there is a first part");
        if falls_through(last) {
            let end = dispatchers.label();
            last.push(Node::Jump(end.clone()));
            parts.push((end, Vec::new()));
        }
        let index: HashMap<_, _> = parts
            .iter()
            .map(|(label, _)| label.clone())
            .zip(0..)
            .collect();
        let pieces = parts
            .into_iter()
            .zip(0..)
            .map(|((label, nodes), position)| {
                let mut found = Vec::new();
                jumps(&nodes, &mut found);
                let next = found
                    .into_iter()
                    .filter_map(|label| index.get(label).copied())
                    .collect();
                Piece {
                    label,
                    nodes,
                    position,
                    next,
                }
            });
        Self {
            pieces: pieces.collect(),
            dispatchers,
        }
    }

    fn targets_beyond(&self, span: usize) -> BTreeSet<usize> {
        let far = |(from, piece): (usize, &Piece)| -> Vec<usize> {
            piece
                .next
                .iter()
                .copied()
                .filter(|&to| to.abs_diff(from) > span.max(1))
                .collect()
        };
        self.pieces.iter().enumerate().flat_map(far).collect()
    }

    /// Sends every jump to one of `targets` through a new piece that matches on a variable.
    fn dispatch(&mut self, targets: &BTreeSet<usize>) -> usize {
        let count = self.dispatchers.variables.len();
        let variable = if count == 0 {
            "next_label".into()
        } else {
            format!("next_label_{}", count + 1)
        };
        let (label, index) = (
            format!(
                "jump{}",
                self.dispatchers.label().trim_start_matches("again")
            ),
            self.pieces.len(),
        );
        let mut arms = Vec::new();
        for &target in targets {
            let old = self.pieces[target].label.clone();
            let state = old.parse().unwrap_or(FIRST_MADE_UP_STATE + target);
            let new = [
                Node::Line(format!("{variable} = {state};")),
                Node::Jump(label.clone()),
            ];
            for piece in &mut self.pieces {
                if piece.next.remove(&target) {
                    piece.next.insert(index);
                    replace(&mut piece.nodes, &Node::Jump(old.clone()), &new);
                }
            }
            arms.push((state.to_string(), vec![Node::Jump(old)]));
        }
        arms.push(("_".into(), vec![Node::Halt("unreachable!();".into())]));
        let position = targets
            .iter()
            .map(|&it| self.pieces[it].position)
            .min()
            .unwrap_or(0);
        let nodes = vec![Node::Match(variable.clone(), arms)];
        self.pieces.push(Piece {
            label,
            nodes,
            position,
            next: targets.clone(),
        });
        self.dispatchers.variables.push(variable);
        index
    }

    /// The pieces of `set` in groups that are loops or single pieces, each before all it jumps to.
    fn groups(&self, set: &BTreeSet<usize>, head: Option<usize>) -> Vec<BTreeSet<usize>> {
        let edges: Vec<_> = (set.iter())
            .flat_map(|&from| self.pieces[from].next.iter().map(move |&to| (from, to)))
            .filter(|&(_, to)| set.contains(&to) && Some(to) != head)
            .collect();
        let mut graph = DiGraph::<usize, ()>::new();
        let nodes: HashMap<_, _> = set
            .iter()
            .map(|&piece| (piece, graph.add_node(piece)))
            .collect();
        graph.extend_with_edges(edges.iter().map(|(from, to)| (nodes[from], nodes[to])));
        let cycles = kosaraju_scc(&graph)
            .into_iter()
            .map(|it| it.into_iter().map(|node| graph[node]).collect());
        let groups: Vec<BTreeSet<usize>> = cycles.collect();
        let group_of: HashMap<_, _> = groups
            .iter()
            .zip(0..)
            .flat_map(|(group, at)| group.iter().map(move |&it| (it, at)))
            .collect();
        let mut sources = vec![BTreeSet::new(); groups.len()];
        for &(from, to) in edges
            .iter()
            .filter(|(from, to)| group_of[from] != group_of[to])
        {
            sources[group_of[&to]].insert(from);
        }
        let positions = |group: &BTreeSet<usize>| {
            group
                .iter()
                .map(|&it| self.pieces[it].position)
                .collect::<BTreeSet<_>>()
        };
        let mut waiting: BTreeMap<_, _> = groups
            .iter()
            .zip(0..)
            .map(|(group, at)| ((positions(group).first().copied(), at), at))
            .collect();
        let (mut placed, mut ordered) = (BTreeSet::new(), Vec::<BTreeSet<usize>>::new());
        while let Some((&key, &at)) = waiting
            .iter()
            .find(|&(_, &at)| sources[at].is_subset(&placed))
        {
            waiting.remove(&key);
            placed.extend(&groups[at]);
            // A way out that stands among a loop's cards stays among them.
            match ordered.last_mut() {
                Some(last)
                    if last.len() > 1
                        && sources[at].is_subset(last)
                        && key.0 < positions(last).last().copied()
                        && key.0 > positions(last).first().copied() =>
                {
                    last.extend(&groups[at]);
                }
                _ => ordered.push(groups[at].clone()),
            }
        }
        ordered
    }

    /// The pieces of `set` with their jumps resolved, unless they come to nest more than `room` deep.
    fn sequence(
        &mut self,
        set: &BTreeSet<usize>,
        head: Option<usize>,
        room: usize,
    ) -> Option<Vec<Node>> {
        let mut groups = Vec::new();
        for mut group in self.groups(set, head) {
            let outside = self
                .pieces
                .iter()
                .enumerate()
                .filter(|(from, _)| !group.contains(from));
            let entries: BTreeSet<_> = outside
                .flat_map(|(_, piece)| &piece.next & &group)
                .collect();
            let entry = match entries.len() {
                0 | 1 => *entries
                    .first()
                    .or(group.first())
                    .expect("a group has pieces"),
                _ => self.dispatch(&entries),
            };
            group.insert(entry);
            groups.push((entry, group));
        }
        let mut nodes = Vec::new();
        for (entry, group) in groups {
            let label = self.pieces[entry].label.clone();
            shape::land(&mut nodes, &label);
            if group.len() > 1 || Some(entry) != head && self.pieces[entry].next.contains(&entry) {
                let body = self.sequence(&group, Some(entry), room.checked_sub(1)?)?;
                nodes.push(shape::endless_loop(label, body));
            } else {
                nodes.append(&mut self.pieces[entry].nodes);
            }
            if depth(&nodes) > room {
                return None;
            }
        }
        Some(nodes)
    }
}
