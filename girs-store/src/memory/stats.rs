//! What a memory holds, and what that costs.

use std::fmt;

use super::Memory;
use crate::Layout;

/// A memory's figures at one moment. It displays as lines of `name: value`.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Stats {
    /// The layout.
    pub layout: Layout,
    /// Items on all lists.
    pub triples: usize,
    /// Lists, each of which takes one cell of the table.
    pub lists: usize,
    /// Nodes, named or not.
    pub nodes: usize,
    /// Distinct texts, those that wait to be reclaimed included.
    pub texts: usize,
    /// SEQ blocks in use.
    pub blocks: usize,
    /// Lists for each cell of the table, overflow cells apart.
    pub load: f64,
    /// At index `n`, how many of the table's addresses have a chain of `n` overflow cells.
    pub chains: Vec<usize>,
    /// Heap bytes, spare capacity and dictionaries included.
    pub bytes: usize,
}

impl Stats {
    /// The most overflow cells on one chain.
    pub fn longest_chain(&self) -> usize {
        self.chains.len().saturating_sub(1)
    }

    /// The mean number of places that a successful find reads: 1 when every cell is at its own address.
    pub fn reads_per_find(&self) -> f64 {
        let extra: usize = self
            .chains
            .iter()
            .enumerate()
            .map(|(cells, lines)| lines * cells * (cells + 1) / 2)
            .sum();
        1.0 + extra as f64 / self.lists.max(1) as f64
    }
}

impl fmt::Display for Stats {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        writeln!(f, "layout: {}", self.layout)?;
        writeln!(f, "triples: {}", self.triples)?;
        writeln!(f, "lists: {}", self.lists)?;
        writeln!(f, "nodes: {}", self.nodes)?;
        writeln!(f, "texts: {}", self.texts)?;
        writeln!(f, "blocks: {}", self.blocks)?;
        writeln!(f, "load: {:.2}", self.load)?;
        writeln!(f, "reads per find: {:.2}", self.reads_per_find())?;
        writeln!(f, "longest chain: {}", self.longest_chain())?;
        write!(f, "bytes: {}", self.bytes)
    }
}

impl Memory {
    /// Measures the memory. This reads the whole table.
    pub fn stats(&self) -> Stats {
        Stats {
            layout: self.layout(),
            triples: self.triples,
            lists: self.table.keys(),
            nodes: self.symbols.nodes.count(),
            texts: self.symbols.texts.count(),
            blocks: self.blocks.iter().len(),
            load: self.table.keys() as f64 / self.table.cells() as f64,
            chains: self.table.chain_histogram(),
            bytes: self.table.bytes()
                + self.lists.bytes()
                + self.symbols.bytes()
                + self.blocks.bytes()
                + self.indexes.bytes(),
        }
    }
}
