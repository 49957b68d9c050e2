//! The same question answered from the top down, with no graph store: by cutting the network in two.

use std::collections::BTreeSet;

use super::Edge;

type Edges = BTreeSet<Edge>;

pub fn is_series_parallel(edges: &Edges) -> bool {
    let mut waiting: BTreeSet<usize> = edges
        .iter()
        .flat_map(|&(from, to)| [from, to])
        .filter(|&it| it > 1)
        .collect();
    let mut sorted = Vec::new();
    while let Some(&first) = firsts(&Vec::from_iter(waiting.clone()), edges).first() {
        waiting.remove(&first);
        sorted.push(first);
    }
    let at_terminals = edges
        .iter()
        .copied()
        .filter(|&(from, to)| from < 2 || to < 2);
    let expected = &joining(&[0], &sorted, edges) | &joining(&sorted, &[1], edges);
    waiting.is_empty()
        && !sorted.is_empty()
        && Edges::from_iter(at_terminals) == expected
        && splits(&sorted, edges)
}

fn firsts(part: &[usize], edges: &Edges) -> Vec<usize> {
    let is_first = |&node: &usize| part.iter().all(|&from| !edges.contains(&(from, node)));
    part.iter().copied().filter(is_first).collect()
}

/// The edges that put `after` in series behind `before`: from each last node to each first.
fn joining(before: &[usize], after: &[usize], edges: &Edges) -> Edges {
    let lasts = before
        .iter()
        .filter(|&&node| before.iter().all(|&to| !edges.contains(&(node, to))));
    lasts
        .flat_map(|&from| firsts(after, edges).into_iter().map(move |to| (from, to)))
        .collect()
}

/// Whether `part`, in which every edge points onward, is one node, or two such parts side by side or in series.
fn splits(part: &[usize], edges: &Edges) -> bool {
    let mut joined = vec![part[0]];
    let touches = |a: usize, b: usize| edges.contains(&(a, b)) || edges.contains(&(b, a));
    while let Some(&more) = part
        .iter()
        .find(|&&it| !joined.contains(&it) && joined.iter().any(|&other| touches(it, other)))
    {
        joined.push(more);
    }
    let (one, other): (Vec<_>, Vec<_>) = part.iter().partition(|node| joined.contains(node));
    if !other.is_empty() {
        return splits(&one, edges) && splits(&other, edges);
    }
    let in_series = |(before, after): (&[usize], &[usize])| {
        let across = edges
            .iter()
            .copied()
            .filter(|(from, to)| before.contains(from) && after.contains(to));
        Edges::from_iter(across) == joining(before, after, edges)
            && splits(before, edges)
            && splits(after, edges)
    };
    part.len() == 1 || (1..part.len()).map(|cut| part.split_at(cut)).any(in_series)
}
