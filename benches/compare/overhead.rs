//! A statement beside the same direct calls on the store, on a graph small enough that memory hides nothing.

use girl::{Graph, Index, Key, Node, Store, girl};
use girl_benches::timed;

use crate::contenders::{Contender, Girs, checked, delete_each, find_each, node, number};
use crate::table::{head, row};
use crate::workload::{DEGREE, Triple, Workload};

struct Direct<const PACKED: bool>(Graph);

#[inline(always)]
fn key(source: u32, link: u32) -> Key {
    let node = |number| Node::from_number(number).expect("nodes count from 1");
    Key::new(node(source), node(link))
}

impl<const PACKED: bool> Contender for Direct<PACKED> {
    fn with_nodes(nodes: u32) -> Self {
        Self(Girs::<PACKED>::with_nodes(nodes).0)
    }

    #[inline(always)]
    fn insert(&mut self, triple: Triple) {
        self.0
            .store_mut()
            .append(key(triple.source, triple.link), node(triple.sink))
            .expect("it fits");
    }

    #[inline(always)]
    fn find(&self, source: u32, link: u32) -> u64 {
        number(
            self.0
                .store()
                .first(key(source, link))
                .expect("memory does not fail"),
        )
    }

    #[inline(always)]
    fn delete(&mut self, source: u32, link: u32) -> u64 {
        number(
            self.0
                .store_mut()
                .clear(key(source, link))
                .expect("memory does not fail"),
        )
    }
}

/// The statements of [`Girs`], under `strict`.
struct Strict<const PACKED: bool>(Graph);

impl<const PACKED: bool> Contender for Strict<PACKED> {
    fn with_nodes(nodes: u32) -> Self {
        Self(Girs::<PACKED>::with_nodes(nodes).0)
    }

    #[inline(always)]
    fn insert(&mut self, triple: Triple) {
        girl! { strict self.0; *node(triple.source) *node(triple.link) *node(triple.sink); }
    }

    #[inline(always)]
    fn find(&self, source: u32, link: u32) -> u64 {
        number(girl!(strict self.0; *node(source) + *node(link)))
    }

    #[inline(always)]
    fn delete(&mut self, source: u32, link: u32) -> u64 {
        number(girl!(strict self.0; *node(source) - *node(link)))
    }
}

fn insert<C: Contender>(workload: &Workload) -> f64 {
    let (store, time) = timed(|| C::filled(workload));
    checked(&workload.triples, |all| find_each(&store, all));
    time / workload.triples.len() as f64
}

fn delete<C: Contender>(workload: &Workload) -> f64 {
    let mut store = C::filled(workload);
    checked(&workload.triples, |all| delete_each(&mut store, all))
}

#[inline(never)]
fn last_by_statement(g: &Graph, hits: &[Triple]) -> u64 {
    hits.iter()
        .map(|hit| number(girl!(g; *node(hit.source) + *node(hit.link).-1)))
        .sum()
}

#[inline(never)]
fn last_by_strict_statement(g: &Graph, hits: &[Triple]) -> u64 {
    hits.iter()
        .map(|hit| number(girl!(strict g; *node(hit.source) + *node(hit.link).-1)))
        .sum()
}

/// The time for each `a b (c, c)`. That can fault after its first change, so a strict one has a savepoint.
#[inline(never)]
fn insert_twice<const PACKED: bool, const STRICT: bool>(workload: &Workload) -> f64 {
    let mut g = Girs::<PACKED>::with_nodes(workload.nodes).0;
    let ((), time) = timed(|| {
        for triple in &workload.triples {
            let [a, b, c] = [triple.source, triple.link, triple.sink].map(node);
            if STRICT {
                girl! { strict g; a b (c, c); }
            } else {
                girl! { g; a b (c, c); }
            }
        }
    });
    assert_eq!(g.len(), 2 * workload.triples.len());
    time / workload.triples.len() as f64
}

#[inline(never)]
fn last_by_call(g: &Graph, hits: &[Triple]) -> u64 {
    let last = |hit: &Triple| {
        g.store()
            .item(key(hit.source, hit.link), Index::nth(-1))
            .expect("memory does not fail")
    };
    hits.iter().map(|hit| number(last(hit))).sum()
}

/// The median over pairs of rounds. The best of each side would turn one quiet moment into a difference of a fifth.
fn ratio(statement: &mut dyn FnMut() -> f64, call: &mut dyn FnMut() -> f64) -> f64 {
    let mut ratios = [(); 301].map(|()| statement() / call());
    ratios.sort_by(f64::total_cmp);
    ratios[ratios.len() / 2]
}

fn ratios<const PACKED: bool>(workload: &Workload, hits: &[Triple]) -> [f64; 4] {
    let by_statement = Girs::<PACKED>::filled(workload);
    let by_call = Direct::<PACKED>(by_statement.0.clone());
    [
        ratio(
            &mut || checked(hits, |it| find_each(&by_statement, it)),
            &mut || checked(hits, |it| find_each(&by_call, it)),
        ),
        ratio(
            &mut || checked(hits, |it| last_by_statement(&by_call.0, it)),
            &mut || checked(hits, |it| last_by_call(&by_call.0, it)),
        ),
        ratio(&mut || insert::<Girs<PACKED>>(workload), &mut || {
            insert::<Direct<PACKED>>(workload)
        }),
        ratio(&mut || delete::<Girs<PACKED>>(workload), &mut || {
            delete::<Direct<PACKED>>(workload)
        }),
    ]
}

fn strict_ratios<const PACKED: bool>(workload: &Workload, hits: &[Triple]) -> [f64; 5] {
    let plain = Girs::<PACKED>::filled(workload);
    let strict = Strict::<PACKED>(plain.0.clone());
    [
        ratio(
            &mut || checked(hits, |it| find_each(&strict, it)),
            &mut || checked(hits, |it| find_each(&plain, it)),
        ),
        ratio(
            &mut || checked(hits, |it| last_by_strict_statement(&plain.0, it)),
            &mut || checked(hits, |it| last_by_statement(&plain.0, it)),
        ),
        ratio(&mut || insert::<Strict<PACKED>>(workload), &mut || {
            insert::<Girs<PACKED>>(workload)
        }),
        ratio(&mut || delete::<Strict<PACKED>>(workload), &mut || {
            delete::<Girs<PACKED>>(workload)
        }),
        ratio(&mut || insert_twice::<PACKED, true>(workload), &mut || {
            insert_twice::<PACKED, false>(workload)
        }),
    ]
}

pub fn overhead() {
    let workload = Workload::new(10_000, DEGREE);
    let hits = workload.hits(50_000);
    head(
        "a statement's time over the direct call's",
        &["`a+b`", "`a+b.-1`", "`a b c`", "`a-b`"],
    );
    row(
        "unpacked",
        ratios::<false>(&workload, &hits).map(|ratio| format!("{ratio:.2}")),
    );
    row(
        "packed",
        ratios::<true>(&workload, &hits).map(|ratio| format!("{ratio:.2}")),
    );
    head(
        "a strict statement's time over a plain one's",
        &["`a+b`", "`a+b.-1`", "`a b c`", "`a-b`", "`a b (c, c)`"],
    );
    row(
        "unpacked",
        strict_ratios::<false>(&workload, &hits).map(|ratio| format!("{ratio:.2}")),
    );
    row(
        "packed",
        strict_ratios::<true>(&workload, &hits).map(|ratio| format!("{ratio:.2}")),
    );
}
