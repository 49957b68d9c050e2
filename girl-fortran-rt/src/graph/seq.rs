//! SEQ as a FORTRAN array, over the store's blocks.

use super::{Girs, or_stop, word_text};
use girl_runtime::{Block, ErrorKind, Key, Kind, Result, StoreError, Value};

impl Girs {
    #[track_caller]
    pub(super) fn check_cell(&self, address: i64) {
        let size = self.seq_size;
        assert!(
            (1..=size).contains(&address),
            "SEQ({address}) is outside SEQ, which has {size} cells"
        );
    }

    /// `SEQ(address)`.
    #[track_caller]
    pub fn seq(&self, address: i64) -> i64 {
        self.check_cell(address);
        match self.loose_cells.get(&address) {
            Some(&word) => word,
            None => self.word(or_stop(self.graph.seq(address))),
        }
    }

    /// Assigns `SEQ(address)`. In a block, the word is an item once the cells before it are.
    #[track_caller]
    pub fn set_seq(&mut self, address: i64, word: i64) {
        self.check_cell(address);
        let holds = |block: &Block| (block.head..=block.head + block.cells).contains(&address);
        let block = self
            .graph
            .store()
            .blocks()
            .map(|(block, ..)| block)
            .find(holds);
        match block {
            Some(block) if block.head == address => {
                assert!(
                    word == block.cells,
                    "SEQ({address}) is the head of a block, whose length cannot change"
                );
            }
            _ => {
                self.loose_cells.insert(address, word);
                or_stop(block.map_or(Ok(()), |block| self.take_in(block, address)));
            }
        }
    }

    /// Makes items of the loose cells of `block` from `first` on, as far as they join its items.
    pub(super) fn take_in(&mut self, block: Block, first: i64) -> Result<()> {
        let kind = self.graph.seq(block.head + 1)?.kind();
        for address in first..=block.head + block.cells {
            let Some(&word) = self.loose_cells.get(&address) else {
                break;
            };
            let value = match kind {
                Kind::Node => self.node_at(word)?.unwrap_or(word.into()),
                Kind::Number => Value::from(word),
                Kind::Text => self.graph.value(&word_text(word))?,
            };
            match self.graph.set_seq(address, value) {
                Err(fault)
                    if matches!(
                        fault.kind(),
                        ErrorKind::Store(StoreError::CellNotWritable(_))
                    ) =>
                {
                    break;
                }
                result => result?,
            }
            self.loose_cells.remove(&address);
        }
        Ok(())
    }

    /// After GIRL has changed a list: a cell that has become an item or a head is loose no longer.
    pub(super) fn forget_covered_cells(&mut self, source: Value, link: Value) {
        if self.loose_cells.is_empty() {
            return;
        }
        let is_ours =
            |key: &Key| Value::from(key.source) == source && Value::from(key.link) == link;
        for (block, _, items) in self
            .graph
            .store()
            .blocks()
            .filter(|(_, key, _)| is_ours(key))
        {
            for address in block.head..=block.head + block.cells {
                let is_text = || {
                    self.graph
                        .seq(address)
                        .is_ok_and(|cell| cell.kind() == Kind::Text)
                };
                if address <= block.head + items.len() as i64 || is_text() {
                    self.loose_cells.remove(&address);
                }
            }
        }
    }

    /// Sets LVHOL for the item at `position`, from 0, which is only worked out for a text.
    pub(super) fn note_retrieval(
        &self,
        source: Value,
        link: Value,
        item: Value,
        position: impl Fn() -> Option<usize>,
    ) {
        let head = (item.kind() == Kind::Text).then(|| {
            let mut blocks = self.graph.store().blocks();
            blocks.find(|(_, key, items)| {
                Value::from(key.source) == source
                    && Value::from(key.link) == link
                    && position() == Some(items.start)
            })
        });
        self.lvhol
            .set(head.flatten().map_or(0, |(block, ..)| block.head));
    }
}
