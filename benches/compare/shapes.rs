//! Regular keys, which undo a weak address function, beside random ones.

use girl_benches::timed;

use crate::contenders::{Contender, Packed, Unpacked, checked, find_each};
use crate::table::{best_of, head, row};
use crate::workload::{DEGREE, Workload};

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

/// Nanoseconds for an insertion and for a hit. Making the nodes is not timed: a stride has many more of them.
fn times<C: Contender + Clone>(workload: &Workload) -> [f64; 2] {
    let (empty, hits) = (C::with_nodes(workload.nodes), workload.hits(SIZE as usize));
    let fill = || {
        let mut store = empty.clone();
        workload
            .triples
            .iter()
            .for_each(|&triple| store.insert(triple));
        store
    };
    let store = fill();
    best_of(
        3,
        [
            &mut || timed(fill).1 / workload.triples.len() as f64,
            &mut || checked(&hits, |it| find_each(&store, it)),
        ],
    )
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
    let both =
        |workload: Workload| [times::<Unpacked>(&workload), times::<Packed>(&workload)].concat();
    let random = both(Workload::new(SIZE as usize, DEGREE));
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
        row(
            name,
            both(shape())
                .iter()
                .zip(&random)
                .map(|(time, random)| format!("{:.2}", time / random)),
        );
    }
}
