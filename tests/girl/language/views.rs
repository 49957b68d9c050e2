//! Views, against the lists that they are made of.

use fastrand::Rng;
use girl::{Graph, Value, View, girl};

/// Every edge as a pair of nodes, read forwards. Reading backwards must give the same ones.
fn edges<const DIRECTED: bool>(view: &View<'_, (), DIRECTED>) -> Vec<(Value, Value)> {
    let pair = |from, to| (view.value(from), view.value(to));
    let all = 0..view.node_count();
    let forwards = all
        .clone()
        .flat_map(|from| view.sinks(from).map(move |to| pair(from, to)));
    let backwards = all.flat_map(|to| view.sources(to).map(move |from| pair(from, to)));
    let forwards = Vec::from_iter(forwards);
    assert_eq!(sorted(backwards), sorted(forwards.iter().copied()));
    forwards
}

fn sorted<T: Ord>(items: impl IntoIterator<Item = T>) -> Vec<T> {
    let mut items = Vec::from_iter(items);
    items.sort();
    items
}

#[test]
fn a_view_has_the_edges_of_its_links_and_only_their_nodes() -> girl::Result<()> {
    // The view of a large graph with few edges is numbered in another way.
    for (seed, count) in [(0, 30), (1, 300), (2, 30_000)] {
        let (mut random, mut g) = (Rng::with_seed(seed), Graph::new());
        girl! { g; DEFINE r, s, other; }
        let nodes = g.define_all((0..count).map(|n| format!("n{n}")))?;
        for _ in 0..400 {
            let [source, sink] = [(); 2].map(|()| nodes[random.usize(..count)]);
            let sink = [sink, sink, sink, source, 7.into()][random.usize(..5)];
            g.append(source, [r, s, other][random.usize(..3)], sink)?;
        }
        let of = |source| {
            g.list(source, s)
                .chain(g.list(source, r))
                .map(move |it| (source, it))
        };
        let expected = nodes.iter().flat_map(|&source| of(source));
        let expected = Vec::from_iter(expected.filter(|it| it.1.as_node().is_some()));

        let view = g.view([s, r, s, 1.into()]);
        assert_eq!(edges(&view), expected);
        let mut joined = sorted(expected.iter().flat_map(|&(from, to)| [from, to]));
        joined.dedup();
        assert_eq!(view.node_count(), joined.len());
        assert!(
            g.nodes()
                .all(|node| view.index(node) == joined.binary_search(&node).ok())
        );

        let turned = || expected.iter().map(|&(from, to)| (to, from));
        assert_eq!(sorted(edges(&view.clone().reversed())), sorted(turned()));
        assert_eq!(
            sorted(edges(&view.clone().reversed().reversed())),
            sorted(expected.clone())
        );
        let whole = view.clone().including(g.nodes().chain([7.into()]));
        assert_eq!(edges(&whole), expected);
        assert!(
            g.nodes()
                .eq((0..whole.node_count()).map(|index| whole.value(index)))
        );
        let both = turned()
            .filter(|it| it.0 != it.1)
            .chain(expected.iter().copied());
        assert_eq!(
            sorted(edges(&view.undirected().reversed().undirected())),
            sorted(both)
        );
        assert_eq!(g.view(nodes[0]).node_count(), 0);
    }
    Ok(())
}
