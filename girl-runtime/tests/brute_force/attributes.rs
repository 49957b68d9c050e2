//! Patterns with `WITH`, on graphs whose edges have attributes.

use girl_runtime::{Graph, Memory, Store};

use crate::{LINKS, NODES, World, seeds, with_text};

impl<S: Store + Sync> World<S> {
    /// Appends edges with up to three attributes each to one list. There are few sinks, so some edges are parallel.
    fn add_edges(&mut self, count: usize) {
        let mut pick = |count: usize| self.values[self.random.usize(..count)];
        let (source, link, all) = (pick(NODES + 2), pick(LINKS), self.values.len());
        for turn in 0..count {
            let sink = pick(all);
            let attributes =
                Vec::from_iter((0..(turn + count) % 4).map(|_| (pick(LINKS), pick(all))));
            (self
                .unpacked
                .append_with(source, link, sink, attributes.clone()))
            .unwrap();
            let there = |value| with_text(value, self.other_text);
            let attributes = attributes.iter().map(|&(name, value)| (name, there(value)));
            (self
                .other
                .append_with(source, link, there(sink), attributes))
            .unwrap();
        }
    }
}

fn compare_on<S: Store + Sync>(empty: impl Fn(u64) -> Graph<S>) {
    let (mut with_none, mut with_several) = (0, 0);
    for seed in 0..seeds() / 2 {
        let mut world = World::new(seed, empty(seed));
        world.has_attributes = true;
        for turn in 0..100 {
            // A long list is searched in another way.
            let is_long = turn % 25 == 10;
            world.add_edges(if is_long {
                Memory::SHORT_LIST + 3
            } else {
                turn % 3
            });
            world.change();
            let mut pattern = world.pattern();
            if turn % 2 == 0 {
                pattern.truncate(1);
                pattern.push(world.edge(&["x", "y", "_h"]));
            }
            if let Some((rows, _)) = world.check(&pattern).filter(|it| it.1.contains("WITH")) {
                with_none += usize::from(rows == 0);
                with_several += usize::from(rows > 1);
            }
        }
    }
    assert!(
        with_none > 30 && with_several > 30,
        "{with_none} {with_several}"
    );
}

#[test]
fn rows_are_those_of_a_brute_force_matcher() {
    compare_on(|_| Graph::packed());
}

#[cfg(feature = "disk")]
#[test]
fn so_are_the_rows_on_disk() {
    compare_on(crate::graphs_on_disk());
}

#[cfg(feature = "redis")]
#[test]
#[ignore = "needs redis-server"]
fn so_are_the_rows_on_redis() {
    compare_on(crate::graphs_on_redis());
}
