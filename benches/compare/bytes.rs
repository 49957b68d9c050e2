//! Heap bytes a triple, as the allocator counts them, for stores that grew by themselves.

use girl_benches::heap::{self, Usage};

use crate::contenders::{Contender, Map, Packed, Petgraph, Unpacked, checked, find_each};
use crate::table::{head, row};
use crate::workload::{DEGREE, Workload, across_a_doubling};

const LIST_LENGTH: usize = 16;

fn usage<C: Contender>(workload: &Workload) -> Usage {
    let (store, usage) = heap::measured(|| C::filled(workload));
    checked(&workload.hits(1000), |hits| find_each(&store, hits));
    usage
}

/// Lists that grow in rotation, one item each a round, which is the worst order for an arena.
fn lists(size: usize) -> Workload {
    let Workload { nodes, triples } = Workload::new(size / LIST_LENGTH, DEGREE);
    Workload {
        nodes,
        triples: triples.repeat(LIST_LENGTH),
    }
}

pub fn bytes() {
    type Shape = fn(usize) -> Workload;
    let shapes: [(&str, Shape); 3] = [
        ("single values, 8 links a node", |size| {
            Workload::new(size, DEGREE)
        }),
        ("single values, 1 link a node", |size| {
            Workload::new(size, 1)
        }),
        ("lists of 16", lists),
    ];
    head(
        "bytes a triple at 10M (and at peak)",
        &["map", "unpacked", "packed", "petgraph"],
    );
    for (name, shape) in shapes {
        let mut means = [(0.0, 0.0); 4];
        for workload in across_a_doubling(10_000_000).into_iter().map(shape) {
            let share = 3.0 * workload.triples.len() as f64;
            for (mean, usage) in means.iter_mut().zip([
                usage::<Map>,
                usage::<Unpacked>,
                usage::<Packed>,
                usage::<Petgraph>,
            ]) {
                let Usage { live, peak } = usage(&workload);
                *mean = (mean.0 + live as f64 / share, mean.1 + peak as f64 / share);
            }
        }
        row(
            name,
            means.map(|(live, peak)| format!("{live:.1} ({peak:.1})")),
        );
    }
}
