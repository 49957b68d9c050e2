//! The stores on disk and on Redis, beside the raw calls that keep the same data:
//! `cargo bench -p girl-benches --bench outside -- [disk] [redis] [cluster] [long]`. All but the first need `redis-server`.

mod long_lists;
mod on_disk;
mod on_redis;

use std::collections::HashMap;

use girl::{Node, Value};

const ROUNDS: usize = 5;
const LINKS: u32 = 16;

/// Random triples over a fifth as many nodes, so that most lists are short: the worst case for both stores.
struct Work {
    names: Vec<String>,
    /// Nodes by number.
    triples: Vec<[u32; 3]>,
    /// A source and link from `triples`, with the first sink.
    finds: Vec<[u32; 3]>,
}

impl Work {
    fn new(triples: u32, finds: usize) -> Self {
        let (mut random, nodes) = (fastrand::Rng::with_seed(1973), triples / 5);
        let triples = Vec::from_iter(
            (0..triples).map(|_| [nodes, LINKS, nodes].map(|count| random.u32(1..=count))),
        );
        let firsts: HashMap<_, _> = triples
            .iter()
            .rev()
            .map(|&[source, link, sink]| ((source, link), sink))
            .collect();
        let find = |_| {
            let [source, link, _] = triples[random.usize(..triples.len())];
            [source, link, firsts[&(source, link)]]
        };
        let finds = (0..finds).map(find).collect();
        let names = (1..=nodes)
            .map(|number| format!("n{:08x}", number.wrapping_mul(0x9E37_79B1)))
            .collect();
        Self {
            names,
            triples,
            finds,
        }
    }
}

fn node(number: u32) -> Value {
    Node::from_number(number).expect("it is not 0").into()
}

fn as_values(triples: &[[u32; 3]]) -> impl Iterator<Item = (Value, Value, Value)> {
    triples.iter().map(|triple| triple.map(node).into())
}

fn bytes<const N: usize>(numbers: [u32; N]) -> Vec<u8> {
    numbers.map(u32::to_be_bytes).concat()
}

/// Each row's least nanoseconds for one operation, raw and in GIRL.
#[derive(Default)]
struct Table(Vec<(&'static str, [f64; 2])>);

#[derive(Clone, Copy)]
enum Side {
    Raw,
    Girl,
}

impl Table {
    fn time(&mut self, row: &'static str, side: Side, operations: usize, work: impl FnOnce()) {
        let ((), nanoseconds) = girl_benches::timed(work);
        if self.0.iter().all(|it| it.0 != row) {
            self.0.push((row, [f64::INFINITY; 2]));
        }
        for (_, best) in self.0.iter_mut().filter(|it| it.0 == row) {
            best[side as usize] = best[side as usize].min(nanoseconds / operations as f64);
        }
    }

    fn print(self, title: &str) {
        println!("| {title}, µs each | raw | GIRL | GIRL over raw |\n|---|---:|---:|---:|");
        for (row, [raw, girl]) in self.0 {
            println!(
                "| {row} | {:.2} | {:.2} | {:.2} |",
                raw / 1e3,
                girl / 1e3,
                girl / raw
            );
        }
        println!();
    }
}

fn main() {
    let asked = Vec::from_iter(std::env::args().skip(1).filter(|it| !it.starts_with('-')));
    let sections: [(&str, fn()); 4] = [
        ("disk", on_disk::run),
        ("redis", on_redis::on_server),
        ("cluster", on_redis::on_cluster),
        ("long", long_lists::run),
    ];
    for (name, run) in sections {
        if asked.is_empty() || asked.iter().any(|it| it == name) {
            run();
        }
    }
}
