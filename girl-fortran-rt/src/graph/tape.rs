//! A graph on a tape: one binary record of words, then one that holds a snapshot.
//!
//! The words are [`MARK`], the memory's size, the number of nodes, each node's address in the order
//! of the nodes, and then the address and contents of each loose SEQ cell.

use super::{Addresses, Girs, or_stop};
use crate::io::units;
use girl_runtime::Memory;

const MARK: i64 = i64::from_le_bytes(*b"GIRSDMP1");

impl Girs {
    /// LVDUMP and GIRSDMP: writes the graph on `unit`, where the program's own records can follow it.
    #[track_caller]
    pub fn dump(&self, unit: i64) {
        let addresses = self.addresses.all();
        let mut loose: Vec<_> = self
            .loose_cells
            .iter()
            .map(|(&address, &word)| [address, word])
            .collect();
        loose.sort_unstable();
        let words = [
            &[MARK, self.addresses.size(), addresses.len() as i64],
            addresses,
            loose.as_flattened(),
        ]
        .concat();
        units::write_record(
            unit,
            &words
                .into_iter()
                .flat_map(i64::to_le_bytes)
                .collect::<Vec<_>>(),
        );
        units::write_record(unit, &self.graph.store().to_snapshot());
    }

    /// `*NN`: reads the graph that [`dump`](Self::dump) wrote on `unit`. Its size is kept if it is the larger.
    #[must_use]
    #[track_caller]
    pub fn load(mut self, unit: i64) -> Self {
        let path = units::path(unit);
        let record = units::read_record(unit).unwrap_or_default();
        let words: Vec<_> = record
            .as_chunks()
            .0
            .iter()
            .map(|&word| i64::from_le_bytes(word))
            .collect();
        let ([MARK, size, count, rest @ ..], Some(snapshot)) =
            (&words[..], units::read_record(unit))
        else {
            panic!(
                "{} does not start with a graph from LVDUMP or GIRSDMP",
                path.display()
            );
        };
        let memory = Memory::from_snapshot(&snapshot, self.graph.layout(), &path);
        self.graph = or_stop(memory.map_err(Into::into)).into();
        let whole = rest
            .split_at_checked(*count as usize)
            .filter(|(addresses, _)| addresses.len() == self.graph.nodes().len());
        let Some((addresses, loose)) = whole else {
            panic!(
                "{} is damaged: its addresses do not match its graph",
                path.display()
            );
        };
        self.addresses = Addresses::new(self.addresses.size().max(*size));
        for (node, &address) in self.graph.store().nodes().zip(addresses) {
            self.addresses.admit(node, Some(address));
        }
        self.loose_cells = loose
            .as_chunks()
            .0
            .iter()
            .map(|&[address, word]| (address, word))
            .collect();
        or_stop(self.graph.set_size(Some(self.addresses.size() as usize)));
        self.set_lvnosv(self.lvnosv);
        self
    }
}
