//! `SEVER`, `DELETE`, `SAVE` and `RESTORE`

use ahash::AHashMap;

use super::error::{Error, Result};
use super::file::{Editor, File, check_size};
use super::search::Way;
use super::set::NodeSet;
use crate::{Key, Node, Store};

impl<S: Store> File<'_, S> {
    /// `roots`, and then all that is beneath them.
    fn subtrees(&self, roots: &[Node]) -> Result<Vec<Node>> {
        let no_barrier = NodeSet::default();
        let mut spread = self.spread(roots, Way::Down, &no_barrier);
        spread.advance(self.store, usize::MAX)?;
        Ok([roots, &spread.nodes].concat())
    }
}

impl<S: Store> Editor<'_, S> {
    /// Takes each pair's second node off its first node's list, with one pass over each list.
    fn unlink(&mut self, mut pairs: Vec<(Node, Node)>, link: Node) -> Result<()> {
        pairs.sort_unstable();
        for run in pairs.chunk_by(|a, b| a.0 == b.0) {
            let node = run[0].0;
            if let [(_, only)] = run {
                self.remove(node, link, (*only).into())?;
                continue;
            }
            let items = self.file().values(node, link)?;
            self.clear(node, link)?;
            let is_cut = |other| run.binary_search(&(node, other)).is_ok();
            for item in items {
                if !item.as_node().is_some_and(is_cut) {
                    self.append(node, link, item)?;
                }
            }
        }
        Ok(())
    }

    /// Cuts the arcs just above `nodes` that put them within `from`, or else all of those arcs.
    /// Gives the nodes that lost one, each once.
    pub fn sever(&mut self, nodes: &[Node], from: Option<&[Node]>) -> Result<Vec<Node>> {
        let (file, mut arcs) = (self.file(), Vec::new());
        for &node in nodes {
            file.each(node, file.links.father, |father| arcs.push((node, father)))?;
        }
        if let Some(from) = from {
            let fathers = arcs.iter().map(|&(_, father)| father).collect();
            let within = file.reached(fathers, from, Way::Down, &NodeSet::default())?;
            let inside = NodeSet::of(&[from, &within].concat());
            arcs.retain(|&(_, father)| inside.contains(father));
        }
        let mut cut: Vec<Node> = arcs.iter().map(|&(son, _)| son).collect();
        cut.dedup();
        let downward = arcs.iter().map(|&(son, father)| (father, son)).collect();
        self.unlink(downward, self.links.son)?;
        self.unlink(arcs, self.links.father)?;
        Ok(cut)
    }

    /// Severs, and then erases each node that has lost its last father.
    pub fn delete(&mut self, nodes: &[Node], from: Option<&[Node]>) -> Result<()> {
        let cut = self.sever(nodes, from)?;
        let (file, links) = (self.file(), self.links);
        let fathers = |node| file.store.count(Key::new(node, links.father));
        let candidates = if from.is_some() { cut } else { nodes.to_vec() };
        let mut erased = super::range::keep(candidates, |node| Ok(fathers(node)? == 0))?;
        let (mut lost, mut arcs, mut next) = (AHashMap::<Node, usize>::new(), Vec::new(), 0);
        while let Some(&node) = erased.get(next) {
            for son in file.nodes(node, links.son)? {
                arcs.push((son, node));
                let lost = lost.entry(son).or_default();
                *lost += 1;
                if *lost == fathers(son)? {
                    erased.push(son);
                }
            }
            next += 1;
        }
        let gone = NodeSet::of(&erased);
        arcs.retain(|&(son, _)| !gone.contains(son));
        self.unlink(arcs, links.father)?;
        for node in erased {
            for link in [links.label, links.key, links.son, links.father] {
                self.clear(node, link)?;
            }
        }
        Ok(())
    }

    /// A node that is within another of `nodes` goes along with that one.
    pub fn save(&mut self, nodes: &[Node]) -> Result<()> {
        let (file, links, no_barrier) = (self.file(), self.links, NodeSet::default());
        let spread = file.spread(nodes, Way::Down, &no_barrier);
        let roots = file.sift(nodes.to_vec(), spread, Way::Down, false)?;
        let mut saved = Vec::new();
        for &root in &roots {
            let unit = file.subtrees(&[root])?;
            let inside = NodeSet::of(&unit);
            for &node in &unit[1..] {
                if !(file.nodes(node, links.father)?.iter()).all(|&it| inside.contains(it)) {
                    return Err(Error::Shared(file.title(node)?));
                }
            }
            saved.extend(unit);
        }
        self.sever(&roots, None)?;
        for node in saved {
            for label in self.file().values(node, links.label)? {
                self.append(node, links.saved, label)?;
            }
            self.set_labels(node, &[])?;
        }
        (roots.iter()).try_for_each(|&root| self.append(links.shelf, links.shelf, root))
    }

    pub fn restore(&mut self, roots: &[Node], fathers: &[Node]) -> Result<()> {
        check_size(roots.len().saturating_mul(fathers.len()))?;
        let links = self.links;
        for node in self.file().subtrees(roots)? {
            let labels = self.file().labels(node, links.saved)?;
            self.add_labels(node, &labels)?;
            self.clear(node, links.saved)?;
        }
        let shelved = roots.iter().map(|&root| (links.shelf, root)).collect();
        self.unlink(shelved, links.shelf)?;
        self.put(roots, fathers)
    }
}
