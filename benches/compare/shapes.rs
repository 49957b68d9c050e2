//! Regular keys, which undo a weak address function, beside random ones.

use girl_benches::timed;

use crate::contenders::{Contender, Packed, Unpacked, checked, find_each};
use crate::table::{best_of, head, row};
use crate::workload::{DEGREE, Triple, Workload};

const SIZE: u32 = 1_000_000;

fn matrix(sources: u32, source_stride: u32, link_stride: u32) -> Workload {
    let row =
        |source| (1..=SIZE / sources).map(move |link| (source * source_stride, link * link_stride));
    Workload::with_keys((1..=sources).flat_map(row).collect())
}

/// Each cell of a 500 by 500 grid, with its four neighbours as its links.
fn grid() -> Workload {
    let around =
        |cell: u32| [cell - 500, cell - 1, cell + 1, cell + 500].map(|neighbour| (cell, neighbour));
    Workload::with_keys((501..501 + SIZE / 4).flat_map(around).collect())
}

/// One store, ready to be timed. Making its nodes is not timed: a stride has many more of them.
struct Timer<'a, C> {
    workload: &'a Workload,
    empty: C,
    hits: Vec<Triple>,
}

impl<'a, C: Contender + Clone> Timer<'a, C> {
    fn new(workload: &'a Workload) -> Self {
        Self {
            workload,
            empty: C::with_nodes(workload.nodes),
            hits: workload.hits(SIZE as usize / 2),
        }
    }

    fn filled(&self) -> C {
        let mut store = self.empty.clone();
        self.workload
            .triples
            .iter()
            .for_each(|&triple| store.insert(triple));
        store
    }
}

/// The time of an insertion and of a hit, each over the random case's in the same rounds.
fn ratios<C: Contender + Clone>(shaped: &Workload, random: &Workload) -> [f64; 2] {
    let timers = [shaped, random].map(Timer::<C>::new);
    let stores = timers.each_ref().map(Timer::filled);
    let insert = |side: usize| timed(|| timers[side].filled()).1;
    let hit = |side: usize| checked(&timers[side].hits, |hits| find_each(&stores[side], hits));
    let inserts = best_of(2, [&mut || insert(0), &mut || insert(1)]);
    let hits = best_of(3, [&mut || hit(0), &mut || hit(1)]);
    [inserts[0] / inserts[1], hits[0] / hits[1]]
}

pub fn shapes() {
    type Shape = fn() -> Workload;
    let shapes: [(&str, Shape); 8] = [
        ("grid, neighbours as links", grid),
        ("dense matrix, 1000 by 1000", || matrix(1000, 1, 1)),
        ("dense matrix, 64 links", || matrix(SIZE / 64, 1, 1)),
        ("hub with a million links", || matrix(1, 1, 1)),
        ("one link", || matrix(SIZE, 1, 1)),
        ("sources strided by 256", || matrix(SIZE, 256, 1)),
        ("sources strided by 4096", || matrix(SIZE / 16, 4096, 1)),
        ("sources and links strided by 4096", || {
            matrix(1000, 4096, 4096)
        }),
    ];
    let random = Workload::new(SIZE as usize, DEGREE);
    head(
        "1M triples, time over the random case's",
        &[
            "unpacked insert",
            "unpacked hit",
            "packed insert",
            "packed hit",
        ],
    );
    for (name, shape) in shapes {
        let shaped = shape();
        let both = [
            ratios::<Unpacked>(&shaped, &random),
            ratios::<Packed>(&shaped, &random),
        ];
        row(
            name,
            both.as_flattened()
                .iter()
                .map(|ratio| format!("{ratio:.2}")),
        );
    }
}
