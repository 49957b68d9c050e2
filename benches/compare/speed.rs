//! The basic operations on single-valued triples, at three scales.

use girl_benches::{heap, timed};

use crate::contenders::{
    Contender, Limit, Map, Packed, Petgraph, Unpacked, chase, checked, delete_each, find_each,
};
use crate::table::{beside_map, head, row};
use crate::workload::{DEGREE, Triple, Workload, across_a_doubling};

const OPERATIONS: [&str; 6] = [
    "chase",
    "random hit",
    "batched hits",
    "miss",
    "insert",
    "delete",
];
/// The first so many operations are finds that succeed, the only ones that the limit stands for.
const HITS: usize = 3;
const QUESTIONS: usize = 500_000;

/// Nanoseconds for each of `OPERATIONS`, and then bytes a triple.
type Figures = [f64; 7];

struct Trial {
    workload: Workload,
    hits: Vec<Triple>,
    misses: Vec<Triple>,
    deletions: Vec<Triple>,
    chase: (Vec<u8>, u32),
}

impl Trial {
    fn new(size: usize) -> Self {
        let workload = Workload::new(size, DEGREE);
        let mut deletions = workload.reshuffled();
        deletions.truncate(QUESTIONS);
        let (hits, misses, chase) = (
            workload.hits(QUESTIONS),
            workload.misses(QUESTIONS),
            workload.chase(QUESTIONS),
        );
        Self {
            workload,
            hits,
            misses,
            deletions,
            chase,
        }
    }

    fn run<C: Contender>(&self, tells_misses: bool) -> Figures {
        let size = self.workload.triples.len() as f64;
        let ((mut store, insert), usage) = heap::measured(|| timed(|| C::filled(&self.workload)));
        let (end, chased) = timed(|| chase(&store, &self.chase.0));
        assert_eq!(end, self.chase.1, "the chase went astray");
        let hit = checked(&self.hits, |hits| find_each(&store, hits));
        let batched = checked(&self.hits, |hits| store.find_batch(hits));
        let miss = if tells_misses {
            checked(&self.misses, |misses| find_each(&store, misses))
        } else {
            f64::NAN
        };
        let delete = checked(&self.deletions, |triples| delete_each(&mut store, triples));
        [
            chased / QUESTIONS as f64,
            hit,
            batched,
            miss,
            insert / size,
            delete,
            usage.live as f64 / size,
        ]
    }
}

/// For each contender, the mean over `sizes` of the best of `rounds`.
fn measure<const N: usize>(
    sizes: &[usize],
    rounds: usize,
    contenders: [fn(&Trial) -> Figures; N],
) -> [Figures; N] {
    let mut means = [[0.0; 7]; N];
    for &size in sizes {
        let trial = Trial::new(size);
        let mut best = [[f64::NAN; 7]; N];
        for _ in 0..rounds {
            for (best, contender) in best.iter_mut().zip(contenders) {
                best.iter_mut()
                    .zip(contender(&trial))
                    .for_each(|(best, figure)| *best = best.min(figure));
            }
        }
        means
            .as_flattened_mut()
            .iter_mut()
            .zip(best.as_flattened())
            .for_each(|(mean, best)| *mean += best / sizes.len() as f64);
    }
    means
}

const MAP: fn(&Trial) -> Figures = |it| it.run::<Map>(true);
const UNPACKED: fn(&Trial) -> Figures = |it| it.run::<Unpacked>(true);
const PACKED: fn(&Trial) -> Figures = |it| it.run::<Packed>(true);
const PETGRAPH: fn(&Trial) -> Figures = |it| it.run::<Petgraph>(true);
const LIMIT: fn(&Trial) -> Figures = |it| it.run::<Limit>(false);

fn beside_all_peers(title: &str, middle: usize, rounds: usize) {
    let contenders = [MAP, UNPACKED, PACKED, PETGRAPH, LIMIT];
    let [map, others @ .., limit] = measure(&across_a_doubling(middle), rounds, contenders);
    head(title, &["map", "unpacked", "packed", "petgraph", "limit"]);
    for (at, operation) in OPERATIONS.into_iter().enumerate() {
        let others = others.map(|other| beside_map(other[at], map[at]));
        let limit = if at < HITS {
            format!("{:.1}", limit[at])
        } else {
            String::new()
        };
        row(
            operation,
            [format!("{:.1}", map[at])]
                .into_iter()
                .chain(others)
                .chain([limit]),
        );
    }
}

pub fn small() {
    beside_all_peers("100k triples, ns", 100_000, 9);
}

pub fn large() {
    beside_all_peers("10M triples, ns", 10_000_000, 2);
}

/// Each end is a mean across a doubling, so that no table is met only at one load. It takes about 16 GB.
pub fn scale() {
    let [before, after] = [10_000_000, 100_000_000].map(|middle| {
        measure(
            &across_a_doubling(middle),
            1,
            [MAP, UNPACKED, PACKED, LIMIT],
        )
    });
    head(
        "from 10M to 100M triples",
        &["map", "unpacked", "packed", "limit"],
    );
    for (at, name) in OPERATIONS.into_iter().chain(["bytes a triple"]).enumerate() {
        let change = |(before, after): (&Figures, &Figures)| {
            format!(
                "{:.1} to {:.1} ({:.2}×)",
                before[at],
                after[at],
                after[at] / before[at]
            )
        };
        let mut cells = Vec::from_iter(before.iter().zip(&after).map(change));
        if at >= HITS {
            cells[3].clear();
        }
        row(name, cells);
    }
}
