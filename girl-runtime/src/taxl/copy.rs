//! `COPY`

use ahash::AHashMap;

use super::error::Result;
use super::file::{Editor, check_size};
use crate::{Node, Store};

/// The nodes to copy, with the arcs and the roots as places among them.
#[derive(Default)]
struct Plan {
    nodes: Vec<Node>,
    /// Son, then father.
    arcs: Vec<(usize, usize)>,
    roots: Vec<usize>,
}

impl<S: Store> Editor<'_, S> {
    /// Each root gets a whole copy of its own for each father.
    pub fn copy(&mut self, roots: &[Node], only: bool, fathers: Option<&[Node]>) -> Result<()> {
        let times = fathers.map_or(1, <[Node]>::len);
        // All of it before any change, since a father may be inside what is copied.
        let mut plan = Plan::default();
        for &root in roots {
            plan.roots.push(plan.nodes.len());
            plan.nodes.push(root);
            if !only {
                self.plan_subtree(&mut plan)?;
            }
            check_size((plan.nodes.len() + plan.arcs.len()).saturating_mul(times))?;
        }
        for time in 0..times {
            let mut copies = Vec::with_capacity(plan.nodes.len());
            for &node in &plan.nodes {
                let copy = self.store.new_node()?;
                for link in [self.links.label, self.links.key] {
                    for value in self.file().values(node, link)? {
                        self.append(copy, link, value)?;
                    }
                }
                copies.push(copy);
            }
            for &(son, father) in &plan.arcs {
                self.join(copies[son], copies[father])?;
            }
            if let Some(fathers) = fathers {
                (plan.roots.iter()).try_for_each(|&root| self.join(copies[root], fathers[time]))?;
            }
        }
        Ok(())
    }

    /// Adds all that is beneath the plan's last node.
    fn plan_subtree(&self, plan: &mut Plan) -> Result<()> {
        let mut father = plan.nodes.len() - 1;
        let mut places = AHashMap::from([(plan.nodes[father], father)]);
        while let Some(&node) = plan.nodes.get(father) {
            self.file().each(node, self.links.son, |son| {
                let place = places.entry(son).or_insert_with(|| {
                    plan.nodes.push(son);
                    plan.nodes.len() - 1
                });
                plan.arcs.push((*place, father));
            })?;
            father += 1;
        }
        Ok(())
    }
}
