//! The ancestors of every WordNet noun: the example's walk, and the same walk on the peers.

#[path = "../../examples/wordnet/ancestors.rs"]
mod ancestors;
#[path = "../../examples/wordnet/data.rs"]
mod data;

use girl::Layout;
use girl_benches::timed;
use petgraph::visit::EdgeRef;

use crate::contenders::{Contender, Map, Petgraph};
use crate::table::{beside_map, best_of, head, row};
use crate::workload::{Triple, Workload};
use ancestors::WordNet;
use data::Synset;

const PAIRS: usize = 743_241;

/// The synsets by their places, with the two hypernym pointers as links 0 and 1.
fn numbered(synsets: &[Synset]) -> Workload {
    let mut symbols = data::HYPERNYMS.to_vec();
    let mut triples = Vec::new();
    for (synset, source) in synsets.iter().zip(0..) {
        for (symbol, target) in &synset.pointers {
            if !symbols.contains(&symbol.as_str()) {
                symbols.push(symbol);
            }
            let link = symbols
                .iter()
                .position(|known| known == symbol)
                .unwrap_or_default() as u32;
            triples.push(Triple {
                source,
                link,
                sink: *target as u32,
            });
        }
    }
    Workload {
        nodes: synsets.len() as u32,
        triples,
    }
}

#[inline(never)]
fn walk<P: Iterator<Item = u32>>(
    synsets: usize,
    nouns: u32,
    parents: impl Fn(u32, u32) -> P,
) -> usize {
    let mut reached_from = vec![u32::MAX; synsets];
    let (mut pairs, mut waiting) = (0, Vec::new());
    for noun in 0..nouns {
        waiting.push(noun);
        while let Some(synset) = waiting.pop() {
            for hypernym in [0, 1] {
                for parent in parents(synset, hypernym) {
                    if std::mem::replace(&mut reached_from[parent as usize], noun) != noun {
                        pairs += 1;
                        waiting.push(parent);
                    }
                }
            }
        }
    }
    pairs
}

fn milliseconds(count: impl FnOnce() -> usize) -> f64 {
    let (pairs, time) = timed(count);
    assert_eq!(pairs, PAIRS, "a wrong answer");
    time / 1e6
}

pub fn ancestors() {
    let synsets = match data::read(data::DEBIAN_FOLDER.as_ref()) {
        Ok(synsets) => synsets,
        Err(error) => return println!("\nWordNet is left out; install wordnet-base ({error})"),
    };
    let (all, nouns) = (
        synsets.len(),
        synsets.iter().filter(|synset| synset.is_noun).count() as u32,
    );
    let workload = numbered(&synsets);
    let (Map(map), Petgraph(graph)) = (Map::filled(&workload), Petgraph::filled(&workload));
    let [unpacked, packed] = [Layout::Unpacked, Layout::Packed]
        .map(|layout| WordNet::new(&synsets, layout).expect("it fits"));
    let in_map = |synset, link| {
        map.get(&(synset, link))
            .map_or(&[][..], |list| list)
            .iter()
            .map(|&sink| sink as u32)
    };
    let in_petgraph = |synset: u32, link| {
        graph
            .edges(synset.into())
            .filter(move |edge| *edge.weight() == link)
            .map(|edge| edge.target().index() as u32)
    };
    let [map, others @ ..] = best_of(
        15,
        [
            &mut || milliseconds(|| walk(all, nouns, in_map)),
            &mut || milliseconds(|| unpacked.ancestor_pairs()),
            &mut || milliseconds(|| packed.ancestor_pairs()),
            &mut || milliseconds(|| walk(all, nouns, in_petgraph)),
        ],
    );
    head("WordNet, ms", &["map", "unpacked", "packed", "petgraph"]);
    row(
        "ancestors of every noun",
        [format!("{map:.1}")]
            .into_iter()
            .chain(others.map(|time| beside_map(time, map))),
    );
}
