//! WordNet as a graph, and the walk up from every noun.

use girl::{Graph, Layout, Node, Value, girl, try_girl};

use super::data::{HYPERNYMS, Synset};

/// All of WordNet's synsets and pointers.
pub struct WordNet {
    /// A node for each synset, and a link for each kind of pointer.
    pub graph: Graph,
    nouns: Vec<Value>,
    hypernyms: [Value; 2],
}

impl WordNet {
    /// Stores the synsets.
    pub fn new(synsets: &[Synset], layout: Layout) -> girl::Result<Self> {
        let mut graph = Graph::with_layout(layout);
        let nodes = synsets
            .iter()
            .map(|synset| graph.define(&synset.name))
            .collect::<girl::Result<Vec<_>>>()?;
        for (synset, node) in synsets.iter().zip(&nodes) {
            for (symbol, target) in &synset.pointers {
                try_girl! { graph; node {graph.define(symbol)?} {nodes[*target]}; }
            }
        }
        let hypernyms = [graph.define(HYPERNYMS[0])?, graph.define(HYPERNYMS[1])?];
        let nouns = synsets
            .iter()
            .zip(nodes)
            .filter(|(synset, _)| synset.is_noun)
            .map(|(_, node)| node)
            .collect();
        Ok(Self {
            graph,
            nouns,
            hypernyms,
        })
    }

    /// How many (noun, ancestor) pairs there are.
    pub fn ancestor_pairs(&self) -> usize {
        let g = &self.graph;
        let [kind_of, instance_of] = self.hypernyms.map(node);
        // For each node, the last noun that reached it: two paths to one ancestor make one pair.
        let mut reached_from = vec![0; g.nodes().len() + 1];
        let (mut pairs, mut waiting) = (0, Vec::new());
        for noun in self.nouns.iter().copied().map(node) {
            waiting.push(noun);
            while let Some(synset) = waiting.pop() {
                for link in [kind_of, instance_of] {
                    for i in 1.. {
                        let parent;
                        girl! { g; synset+link.i 'parent /break; }
                        let mark = &mut reached_from[node(parent).number() as usize];
                        if std::mem::replace(mark, noun.number()) != noun.number() {
                            pairs += 1;
                            waiting.push(node(parent));
                        }
                    }
                }
            }
        }
        pairs
    }
}

fn node(value: Value) -> Node {
    value.as_node().expect("this graph holds only nodes")
}
