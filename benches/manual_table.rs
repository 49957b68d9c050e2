//! The rows of the manual's table of execution times under criterion: both layouts, and the hand-written map.
#![allow(missing_docs, reason = "criterion_group makes a public function")]
use std::hint::black_box;

use criterion::{BatchSize, Criterion, Throughput, criterion_group, criterion_main};
use girl::{Graph, Layout, Value, girl};

#[allow(dead_code, reason = "shared with the larger comparison")]
#[path = "compare/contenders.rs"]
mod contenders;
#[allow(dead_code, reason = "shared with the larger comparison")]
#[path = "compare/workload.rs"]
mod workload;

use contenders::{
    Contender, Girs, Map, Packed, Unpacked, checked, delete_each, find_each, node, number,
};
use workload::{DEGREE, Triple, Workload, sum_of_sinks};

/// The most that the 1973 memory could address.
const SIZE: usize = 1 << 15;

/// A contender that can also index, and be given its size.
trait Listing: Contender + Clone {
    fn nth(&self, triple: &Triple, n: usize) -> u64;
    fn reserve(&mut self, lists: usize);
}

impl<const PACKED: bool> Listing for Girs<PACKED> {
    fn nth(&self, triple: &Triple, n: usize) -> u64 {
        number(girl!(self.0; *node(triple.source) + *node(triple.link).n))
    }

    fn reserve(&mut self, lists: usize) {
        self.0.expand(lists);
    }
}

impl Listing for Map {
    fn nth(&self, triple: &Triple, n: usize) -> u64 {
        self.0
            .get(&(triple.source, triple.link))
            .and_then(|list| list.get(n - 1))
            .map_or(0, |&sink| sink)
    }

    fn reserve(&mut self, lists: usize) {
        self.0.reserve(lists);
    }
}

fn rows<C: Listing>(criterion: &mut Criterion, name: &str) {
    let mut row =
        |title: String, count: usize, routine: &mut dyn FnMut(&mut criterion::Bencher<'_>)| {
            criterion
                .benchmark_group(title)
                .throughput(Throughput::Elements(count as u64))
                .bench_function(name, routine);
        };
    for length in [1, 2, 50] {
        let Workload {
            nodes,
            triples: lists,
        } = Workload::new(SIZE / length, DEGREE);
        let workload = Workload {
            nodes,
            triples: lists.repeat(length),
        };
        let (store, sum) = (C::filled(&workload), sum_of_sinks(&lists));
        row(
            format!("INSERT, lists of {length}"),
            workload.triples.len(),
            &mut |it| it.iter_with_large_drop(|| C::filled(&workload)),
        );
        row(
            format!("FIND the last of {length}"),
            lists.len(),
            &mut |it| {
                it.iter(|| {
                    assert_eq!(
                        lists
                            .iter()
                            .map(|list| store.nth(list, black_box(length)))
                            .sum::<u64>(),
                        sum
                    )
                });
            },
        );
        row(
            format!("DELETE a list of {length}"),
            lists.len(),
            &mut |it| {
                it.iter_batched_ref(
                    || store.clone(),
                    |copy| assert_eq!(delete_each(copy, &lists), sum),
                    BatchSize::LargeInput,
                );
            },
        );
    }
    let workload = Workload::new(SIZE, DEGREE);
    let (store, misses) = (C::filled(&workload), workload.misses(SIZE));
    row("FIND that fails".into(), SIZE, &mut |it| {
        it.iter(|| checked(&misses, |all| find_each(&store, all)))
    });
    for percent in [25, 50, 100] {
        let (mut store, held) = (
            C::with_nodes(workload.nodes),
            &workload.triples[..SIZE * 3 / 4 * percent / 100],
        );
        store.reserve(SIZE * 3 / 4);
        held.iter().for_each(|&triple| store.insert(triple));
        row(
            format!("FIND with {percent}% of the room used"),
            held.len(),
            &mut |it| it.iter(|| checked(held, |all| find_each(&store, all))),
        );
    }
}

fn operations(criterion: &mut Criterion) {
    rows::<Map>(criterion, "map");
    rows::<Unpacked>(criterion, "unpacked");
    rows::<Packed>(criterion, "packed");
}

fn saved_index(criterion: &mut Criterion) {
    const NUMBERS: i64 = 1000;
    const SUM: i64 = NUMBERS * (NUMBERS + 1) / 2;
    let mut group = criterion.benchmark_group("a walk by kind");
    group.throughput(Throughput::Elements(NUMBERS as u64));
    for (layout, saved) in [Layout::Unpacked, Layout::Packed]
        .into_iter()
        .flat_map(|it| [(it, true), (it, false)])
    {
        let mut g = Graph::with_layout(layout);
        g.set_saved_index(saved);
        girl! { g; DEFINE a, b; }
        (1..=NUMBERS).for_each(|i| girl! { g; a b (a, i); });
        let walk = || {
            (1..)
                .map_while(|i| girl!(g; a+b..i).and_then(Value::as_int))
                .sum::<i64>()
        };
        group.bench_function(
            format!("{layout}, {}", if saved { "saved index" } else { "NOSAVE" }),
            |it| it.iter(|| assert_eq!(walk(), SUM)),
        );
    }
    // By hand, one would filter the list's slice; 0 stands for a node.
    let mut map = Map::with_nodes(0);
    (1..=NUMBERS as u32).flat_map(|i| [0, i]).for_each(|sink| {
        map.insert(Triple {
            source: 1,
            link: 2,
            sink,
        })
    });
    let walk = || {
        black_box(&map).0[&(1, 2)]
            .iter()
            .filter(|&&item| item != 0)
            .sum::<u64>()
    };
    group.bench_function("map", |it| it.iter(|| assert_eq!(walk(), SUM as u64)));
}

criterion_group! {
    name = table;
    config = Criterion::default().warm_up_time(std::time::Duration::from_millis(300)).measurement_time(std::time::Duration::from_secs(1));
    targets = operations, saved_index
}
criterion_main!(table);
