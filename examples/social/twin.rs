//! `network.rs` with petgraph alone, for the tests to compare.

use std::collections::{BTreeSet, HashMap};

use petgraph::stable_graph::{EdgeIndex, NodeIndex, StableDiGraph};
use petgraph::visit::EdgeRef;

use crate::Profile;

#[derive(Clone, Copy, PartialEq)]
enum Tie {
    Follows,
    Blocks,
}

#[derive(Default)]
pub struct Network {
    g: StableDiGraph<Profile, Tie>,
    people: HashMap<String, NodeIndex>,
}

impl Network {
    pub fn join(&mut self, handle: &str, profile: &Profile) {
        match self.people.get(handle) {
            Some(&node) => self.g[node] = profile.clone(),
            None => _ = (self.people).insert(handle.into(), self.g.add_node(profile.clone())),
        }
    }

    pub fn leave(&mut self, handle: &str) -> Result<(), String> {
        self.g.remove_node(self.person(handle)?);
        self.people.remove(handle);
        Ok(())
    }

    pub fn follow(&mut self, handle: &str, others: &[&str]) -> Result<(), String> {
        let me = self.person(handle)?;
        for other in others {
            if self.tie(self.person(other)?, Tie::Blocks, me).is_some() {
                return Err(format!("{other} has blocked {handle}"));
            }
        }
        for other in others {
            if self.tie(me, Tie::Follows, self.people[*other]).is_none() {
                self.g.add_edge(me, self.people[*other], Tie::Follows);
            }
        }
        Ok(())
    }

    pub fn block(&mut self, handle: &str, other: &str) -> Result<(), String> {
        let (me, other) = (self.person(handle)?, self.person(other)?);
        self.g.add_edge(me, other, Tie::Blocks);
        if let Some(edge) = self.tie(other, Tie::Follows, me) {
            self.g.remove_edge(edge);
        }
        Ok(())
    }

    pub fn suggestions(&self, handle: &str) -> Result<BTreeSet<Profile>, String> {
        let (g, me) = (&self.g, self.person(handle)?);
        let followed = |by| {
            let ties = g.edges(by).filter(|it| *it.weight() == Tie::Follows);
            ties.map(|it| it.target())
        };
        let found = followed(me).flat_map(followed).filter(|&other| {
            other != me
                && g[other].city == g[me].city
                && !g.contains_edge(me, other)
                && self.tie(other, Tie::Blocks, me).is_none()
        });
        Ok(found.map(|other| g[other].clone()).collect())
    }

    fn tie(&self, from: NodeIndex, tie: Tie, to: NodeIndex) -> Option<EdgeIndex> {
        let mut ties = self.g.edges_connecting(from, to);
        ties.find(|it| *it.weight() == tie).map(|it| it.id())
    }

    fn person(&self, handle: &str) -> Result<NodeIndex, String> {
        let node = self.people.get(handle).copied();
        node.ok_or_else(|| format!("nobody is called {handle}"))
    }
}
