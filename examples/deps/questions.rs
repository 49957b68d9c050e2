//! A build as a graph, and three questions about it.

use girl::{Graph, Result, Value, girl, query};
use petgraph::algo::astar;

use crate::{lockfile::Package, sorted};

pub struct Build(Graph);

impl Build {
    /// Each package is a node, with its name and a `needs` link to each dependency.
    pub fn new(packages: &[Package]) -> Result<Self> {
        let mut g = Graph::new();
        girl! { strict g; DEFINE needs, name, is_local; }
        for package in packages {
            let node = g.define(&package.label)?;
            girl! { strict g; node (name {&package.name}, is_local {package.is_local}); }
            for label in &package.dependencies {
                girl! { strict g; node needs {g.define(label)?}; }
            }
        }
        Ok(Self(g))
    }

    /// The packages in rounds, each of which needs only earlier ones; and those that a cycle keeps waiting.
    pub fn order(&self) -> Result<(Vec<Vec<String>>, Vec<String>)> {
        let (mut g, mut rounds) = (self.0.clone(), Vec::new());
        girl! { strict g; USE needs, name; }
        loop {
            let ready = Vec::from_iter(query!(g; ?it name ?, NOT (?it needs ?)));
            if ready.is_empty() {
                return Ok((rounds, self.labels(query!(g; ?it name ?))));
            }
            g.retain_nodes(|_, node| !ready.contains(&(node,)))?;
            rounds.push(self.labels(ready));
        }
    }

    /// For each version of the crate, a shortest chain from a local package down to it.
    pub fn why(&self, wanted: &str) -> Vec<Vec<&str>> {
        let g = &self.0;
        girl! { strict g; USE needs, name, is_local; }
        let users = g.view(needs).including(g.sources(name, wanted)).reversed();
        let is_root = |at| g.contains(users.value(at), is_local, true);
        let chains = g.sources(name, wanted).filter_map(|version| {
            let (_, chain) = astar(&users, users.index(version)?, is_root, |_| 1, |_| 0)?;
            let downwards = chain.into_iter().rev();
            downwards.map(|at| g.name(users.value(at))).collect()
        });
        chains.collect()
    }

    /// The packages that must be built again when any version of the crate changes.
    pub fn affected_by(&self, wanted: &str) -> Vec<String> {
        girl! { strict self.0; USE needs, name; }
        self.labels(query!(self.0; ?_version name wanted, ?user needs+ ?_version))
    }

    fn labels(&self, rows: impl IntoIterator<Item = (Value,)>) -> Vec<String> {
        sorted(rows.into_iter().map(|(it,)| self.0.show(it).to_string()))
    }
}
