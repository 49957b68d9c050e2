//! `questions.rs` with petgraph alone, for the tests to compare.

use std::collections::{HashMap, HashSet};

use petgraph::Direction::{Incoming, Outgoing};
use petgraph::algo::astar;
use petgraph::stable_graph::{NodeIndex, StableDiGraph};
use petgraph::visit::Reversed;

use crate::{lockfile::Package, sorted};

pub struct Build<'p>(StableDiGraph<&'p Package, ()>);

impl<'p> Build<'p> {
    pub fn new(packages: &'p [Package]) -> Self {
        let (mut g, mut nodes) = (StableDiGraph::new(), HashMap::new());
        for package in packages {
            nodes.insert(&package.label, g.add_node(package));
        }
        for package in packages {
            for label in &package.dependencies {
                g.add_edge(nodes[&package.label], nodes[label], ());
            }
        }
        Self(g)
    }

    pub fn order(&self) -> (Vec<Vec<String>>, Vec<String>) {
        let (mut g, mut rounds) = (self.0.clone(), Vec::new());
        loop {
            let ready = Vec::from_iter(g.externals(Outgoing));
            if ready.is_empty() {
                return (rounds, self.labels(g.node_indices()));
            }
            g.retain_nodes(|_, node| !ready.contains(&node));
            rounds.push(self.labels(ready));
        }
    }

    pub fn why(&self, wanted: &str) -> Vec<Vec<&str>> {
        let g = &self.0;
        let chains = self.versions(wanted).filter_map(|version| {
            let (_, chain) = astar(Reversed(g), version, |at| g[at].is_local, |_| 1, |_| 0)?;
            Some(chain.iter().rev().map(|&at| &*g[at].label).collect())
        });
        chains.collect()
    }

    pub fn affected_by(&self, wanted: &str) -> Vec<String> {
        let (mut waiting, mut users) = (Vec::from_iter(self.versions(wanted)), HashSet::new());
        while let Some(package) = waiting.pop() {
            let direct = self.0.neighbors_directed(package, Incoming);
            waiting.extend(direct.filter(|&user| users.insert(user)));
        }
        self.labels(users)
    }

    fn versions(&self, wanted: &str) -> impl Iterator<Item = NodeIndex> {
        (self.0.node_indices()).filter(move |&it| self.0[it].name == wanted)
    }

    fn labels(&self, nodes: impl IntoIterator<Item = NodeIndex>) -> Vec<String> {
        sorted(nodes.into_iter().map(|it| self.0[it].label.clone()))
    }
}
