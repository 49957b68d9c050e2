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
        // For each node, the last noun that reached it: two paths to one ancestor make one pair.
        let mut reached_from = vec![u32::MAX; g.nodes().len() + 1];
        let (mut pairs, mut waiting) = (0, Vec::new());
        for (&noun, turn) in self.nouns.iter().zip(0..) {
            waiting.push(noun);
            while let Some(synset) = waiting.pop() {
                for hypernym in self.hypernyms {
                    let mut parent;
                    girl! { g; synset+hypernym 'parent /continue; }
                    for next in 2_i64.. {
                        let number = parent.as_node().map_or(0, Node::number);
                        if std::mem::replace(&mut reached_from[number as usize], turn) != turn {
                            pairs += 1;
                            waiting.push(parent);
                        }
                        girl! { g; synset+hypernym.next 'parent /break; }
                    }
                }
            }
        }
        pairs
    }
}
