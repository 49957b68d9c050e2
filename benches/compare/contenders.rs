//! The stores that are compared, behind one interface. An answer is the sink's number, or 0 for none.

use girl::{Graph, Layout, Node, Value, girl};
use girl_benches::timed;
use petgraph::graph::{DiGraph, NodeIndex};
use petgraph::visit::EdgeRef;
use smallvec::SmallVec;

use crate::workload::{LINKS, Triple, Workload, link_of, sum_of_sinks};

pub trait Contender: Sized {
    fn with_nodes(nodes: u32) -> Self;
    fn insert(&mut self, triple: Triple);
    fn find(&self, source: u32, link: u32) -> u64;
    fn delete(&mut self, source: u32, link: u32) -> u64;

    fn find_batch(&self, questions: &[Triple]) -> u64 {
        find_each(self, questions)
    }

    /// Starts empty and grows: no contender is told its size.
    #[inline(never)]
    fn filled(workload: &Workload) -> Self {
        let mut store = Self::with_nodes(workload.nodes);
        for &triple in &workload.triples {
            store.insert(triple);
        }
        store
    }
}

#[inline(never)]
pub fn find_each(store: &impl Contender, questions: &[Triple]) -> u64 {
    let mut sum = 0;
    for question in questions {
        sum += store.find(question.source, question.link);
    }
    sum
}

#[inline(never)]
pub fn delete_each(store: &mut impl Contender, triples: &[Triple]) -> u64 {
    let mut sum = 0;
    for triple in triples {
        sum += store.delete(triple.source, triple.link);
    }
    sum
}

#[inline(never)]
pub fn chase(store: &impl Contender, choices: &[u8]) -> u32 {
    choices.iter().fold(LINKS + 1, |at, &choice| {
        store.find(at, link_of(at, choice.into())) as u32
    })
}

/// Nanoseconds a question, once the sum of the answers has proved right.
pub fn checked(questions: &[Triple], answer: impl FnOnce(&[Triple]) -> u64) -> f64 {
    let (sum, time) = timed(|| answer(questions));
    assert_eq!(sum, sum_of_sinks(questions), "a wrong answer");
    time / questions.len() as f64
}

#[inline]
pub fn node(number: u32) -> Value {
    Node::from_number(number)
        .expect("nodes count from 1")
        .into()
}

#[inline]
pub fn number(answer: Option<Value>) -> u64 {
    answer
        .and_then(Value::as_node)
        .map_or(0, |node| node.number().into())
}

#[derive(Clone)]
pub struct Girs<const PACKED: bool>(pub Graph);
pub type Unpacked = Girs<false>;
pub type Packed = Girs<true>;

impl<const PACKED: bool> Contender for Girs<PACKED> {
    fn with_nodes(nodes: u32) -> Self {
        let mut graph = Graph::with_layout(if PACKED {
            Layout::Packed
        } else {
            Layout::Unpacked
        });
        for _ in 0..nodes {
            girl! { graph; $; }
        }
        Self(graph)
    }

    #[inline(always)]
    fn insert(&mut self, triple: Triple) {
        girl! { self.0; *node(triple.source) *node(triple.link) *node(triple.sink); }
    }

    #[inline(always)]
    fn find(&self, source: u32, link: u32) -> u64 {
        number(girl!(self.0; *node(source) + *node(link)))
    }

    #[inline(always)]
    fn delete(&mut self, source: u32, link: u32) -> u64 {
        number(girl!(self.0; *node(source) - *node(link)))
    }

    #[inline(never)]
    fn find_batch(&self, questions: &[Triple]) -> u64 {
        let mut sum = 0;
        self.0.first_of_each(
            questions.iter().map(|it| (node(it.source), node(it.link))),
            |found| sum += number(found),
        );
        sum
    }
}

/// The fastest hand-written peer.
#[derive(Clone)]
pub struct Map(pub hashbrown::HashMap<(u32, u32), SmallVec<[u64; 1]>, foldhash::fast::RandomState>);

impl Contender for Map {
    fn with_nodes(_: u32) -> Self {
        Self(hashbrown::HashMap::default())
    }

    #[inline(always)]
    fn insert(&mut self, triple: Triple) {
        self.0
            .entry((triple.source, triple.link))
            .or_default()
            .push(triple.sink.into());
    }

    #[inline(always)]
    fn find(&self, source: u32, link: u32) -> u64 {
        self.0.get(&(source, link)).map_or(0, |list| list[0])
    }

    #[inline(always)]
    fn delete(&mut self, source: u32, link: u32) -> u64 {
        self.0.remove(&(source, link)).map_or(0, |list| list[0])
    }
}

/// An adjacency list, with the link as each edge's weight.
pub struct Petgraph(pub DiGraph<(), u32>);

impl Contender for Petgraph {
    fn with_nodes(nodes: u32) -> Self {
        let mut graph = DiGraph::default();
        for _ in 0..=nodes {
            graph.add_node(());
        }
        Self(graph)
    }

    #[inline(always)]
    fn insert(&mut self, triple: Triple) {
        self.0
            .add_edge(triple.source.into(), triple.sink.into(), triple.link);
    }

    #[inline(always)]
    fn find(&self, source: u32, link: u32) -> u64 {
        let edge = self
            .0
            .edges(NodeIndex::from(source))
            .find(|edge| *edge.weight() == link);
        edge.map_or(0, |edge| edge.target().index() as u64)
    }

    #[inline(always)]
    fn delete(&mut self, source: u32, link: u32) -> u64 {
        let edge = self
            .0
            .edges(NodeIndex::from(source))
            .find(|edge| *edge.weight() == link);
        let Some((edge, sink)) = edge.map(|edge| (edge.id(), edge.target())) else {
            return 0;
        };
        self.0.remove_edge(edge);
        sink.index() as u64
    }
}

/// The limit: a flat array of 16-byte cells, whose address for a key is known without a search.
/// It holds only the standard workload, and cannot tell a miss.
pub struct Limit(Vec<[u64; 2]>);

impl Limit {
    #[inline(always)]
    fn cell(source: u32, link: u32) -> usize {
        // 57 undoes the 9 in `link_of`, modulo 64.
        let choice =
            link.wrapping_sub(link_of(source, 0)).wrapping_mul(57) % crate::workload::DEGREE;
        (source * crate::workload::DEGREE + choice) as usize
    }
}

impl Contender for Limit {
    fn with_nodes(nodes: u32) -> Self {
        Self(vec![
            [0; 2];
            (nodes as usize + 1) * crate::workload::DEGREE as usize
        ])
    }

    #[inline(always)]
    fn insert(&mut self, triple: Triple) {
        self.0[Self::cell(triple.source, triple.link)][0] = triple.sink.into();
    }

    #[inline(always)]
    fn find(&self, source: u32, link: u32) -> u64 {
        self.0[Self::cell(source, link)][0]
    }

    #[inline(always)]
    fn delete(&mut self, source: u32, link: u32) -> u64 {
        std::mem::take(&mut self.0[Self::cell(source, link)][0])
    }
}
