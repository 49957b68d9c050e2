//! A build as a graph, and the two questions about it.

use girl::{Graph, Value, girl};

use crate::lockfile::Package;

/// Packages, with `needs` and `needed_by` between them.
pub struct Build(Graph);

impl Build {
    /// Stores the packages. Each also hangs from `names` by its crate's name, since versions share that.
    pub fn new(packages: &[Package]) -> girl::Result<Self> {
        let mut g = Graph::new();
        let nodes = packages
            .iter()
            .map(|package| g.define(&package.label))
            .collect::<girl::Result<Vec<_>>>()?;
        girl! { g; DEFINE build, has, local, names, needs, needed_by; }
        for (package, node) in packages.iter().zip(&nodes) {
            let name = g.define(format!("crate {}", package.name))?;
            girl! { g; build has node; names name node; }
            if package.is_local {
                girl! { g; build local node; }
            }
            for &dependency in &package.dependencies {
                girl! { g; node needs {nodes[dependency]} needed_by node; }
            }
        }
        Ok(Self(g))
    }

    /// For each version of the crate, a shortest chain from a local package down to it.
    pub fn why(&self, name: &str) -> Vec<Vec<String>> {
        let versions = self
            .0
            .node("names")
            .zip(self.0.node(format!("crate {name}")));
        versions
            .into_iter()
            .flat_map(|(names, name)| self.0.list(names, name))
            .map(|it| self.chain_to(it))
            .collect()
    }

    /// Breadth first, up the `needed_by` links, with a list of the graph as the queue.
    fn chain_to(&self, target: Value) -> Vec<String> {
        let (mut g, mut at) = (self.0.clone(), target);
        let (mut i, mut user);
        girl! { g;
            DEFINE build, local, needed_by, queue, toward;
            target toward target;
            visit: build+local:at / /done;
            { i = 0; }
            users: at+needed_by.{i += 1; i} /next 'user toward / /users at;
            build queue user /users/users;
            next: build+queue-.1 /done 'at / /visit;
            done:
        }
        let down = |&at: &Value| girl!(g; at+toward != at);
        std::iter::successors(Some(at), down)
            .map(|package| g.show(package).to_string())
            .collect()
    }

    /// The packages in rounds, each of which needs only earlier ones; and those that a cycle keeps waiting.
    pub fn order(&self) -> (Vec<Vec<String>>, Vec<String>) {
        let mut g = self.0.clone();
        girl! { g; DEFINE build, has, needs, needed_by; }
        let mut rounds = Vec::new();
        loop {
            let ready: Vec<Value> = g
                .list(build, has)
                .filter(|it| girl!(g; it+needs).is_none())
                .collect();
            if ready.is_empty() {
                return (
                    rounds,
                    g.list(build, has)
                        .map(|it| g.show(it).to_string())
                        .collect(),
                );
            }
            for package in &ready {
                girl! { g; build+has-.:package; }
                while let Some(user) = girl!(g; package+needed_by-.1) {
                    girl! { g; user+needs-.:package; }
                }
            }
            rounds.push(ready.into_iter().map(|it| g.show(it).to_string()).collect());
        }
    }
}
