//! Turns values into words and back, keeping whatever is too wide for a word.

mod attributes;
mod name_table;
mod nodes;
mod removed;
mod texts;

use crate::value::Tag;
use crate::word::{Item, Word};
use crate::{Edge, Error, Result, Value};
use attributes::Attributes;
pub(crate) use attributes::Chain;
pub(crate) use name_table::Probe;
use nodes::Nodes;
use texts::Texts;

#[derive(Clone, Default)]
pub(crate) struct Symbols {
    pub nodes: Nodes,
    pub texts: Texts,
    pub attributes: Attributes,
    /// Floats and wide integers, one slot for each item that holds one.
    numbers: Vec<u64>,
    /// One more than the first free slot of `numbers`; each free slot holds the next in the same way.
    free_number: usize,
}

impl Symbols {
    /// Refuses a handle that this store did not give out, or has taken back.
    #[inline]
    pub fn check(&self, value: Value) -> Result<()> {
        match value.tag {
            Tag::Node => self.nodes.check(value.bits as u32),
            Tag::Text if self.texts.get(value).is_none() => Err(Error::UnknownText),
            _ => Ok(()),
        }
    }

    /// The word for a checked value. It must be stored once, or given to [`Self::release`].
    #[inline(always)]
    pub fn encode(&mut self, value: Value) -> Word {
        if let Some(node) = value.as_node() {
            return Word::node(node);
        }
        match value.tag {
            Tag::Text => Word::text(texts::slot(value)),
            Tag::Float => Word::float(self.keep_number(value.bits)),
            _ => Word::small_int(value.bits as i64)
                .unwrap_or_else(|| Word::wide_int(self.keep_number(value.bits))),
        }
    }

    /// The word that every copy of `value` without attributes has. A float or a wide integer has none, because each copy has a slot
    /// of its own. Nor has a node or a text that this store did not give out.
    #[inline]
    pub fn only_word(&self, value: Value) -> Option<Word> {
        match value.tag {
            Tag::Int => Word::small_int(value.bits as i64),
            Tag::Float => None,
            _ if self.check(value).is_err() => None,
            Tag::Node => value.as_node().map(Word::node),
            Tag::Text => Some(Word::text(texts::slot(value))),
        }
    }

    #[inline(always)]
    pub fn decode(&self, word: Word) -> Value {
        match word.item() {
            Item::Node(number) => Value {
                tag: Tag::Node,
                bits: number.into(),
            },
            Item::SmallInt(number) => number.into(),
            _ => self.decode_slot(word),
        }
    }

    #[inline(never)]
    fn decode_slot(&self, word: Word) -> Value {
        match word.item() {
            Item::Text(slot) => self.texts.value(slot),
            Item::WideInt(slot) => Value {
                tag: Tag::Int,
                bits: self.numbers[slot],
            },
            Item::Float(slot) => Value {
                tag: Tag::Float,
                bits: self.numbers[slot],
            },
            Item::Edge => self.decode(self.attributes.sink(word)),
            Item::Node(_) | Item::SmallInt(_) => self.decode(word),
        }
    }

    #[inline]
    pub fn edge(&self, word: Word) -> Edge<'_> {
        let chain = self.attributes.chain(word, Some(&self.nodes));
        Edge::in_memory(self.decode(self.attributes.sink(word)), chain)
    }

    /// Frees what an item that left its list was using.
    #[inline]
    pub fn release(&mut self, word: Word) {
        if !word.is_node() && !word.is_small_int() {
            self.release_slots(word);
        }
    }

    fn release_slots(&mut self, word: Word) {
        if let Item::WideInt(slot) | Item::Float(slot) = self.attributes.detach(word).item() {
            self.numbers[slot] = self.free_number as u64;
            self.free_number = slot + 1;
        }
    }

    fn keep_number(&mut self, bits: u64) -> usize {
        let Some(slot) = self.free_number.checked_sub(1) else {
            self.numbers.push(bits);
            return self.numbers.len() - 1;
        };
        self.free_number = std::mem::replace(&mut self.numbers[slot], bits) as usize;
        slot
    }

    /// Moves the wide numbers and the attributes of every word that `visit` passes to its argument into new, gapless
    /// tables. With `prune`, attributes that name a removed node are left behind.
    pub fn repack(&mut self, prune: bool, visit: impl FnOnce(&mut dyn FnMut(Word) -> Word)) {
        let numbers = std::mem::take(&mut self.numbers);
        let attributes = std::mem::take(&mut self.attributes);
        self.free_number = 0;
        visit(&mut |word| {
            let sink = attributes.sink(word);
            let sink = match sink.item() {
                Item::WideInt(slot) => Word::wide_int(self.keep_number(numbers[slot])),
                Item::Float(slot) => Word::float(self.keep_number(numbers[slot])),
                _ => sink,
            };
            let kept = Vec::from_iter(attributes.chain(word, prune.then_some(&self.nodes)));
            self.attributes.attach(sink, &kept)
        });
        self.numbers.shrink_to_fit();
        self.attributes.shrink();
    }

    pub fn bytes(&self) -> usize {
        self.nodes.bytes()
            + self.texts.bytes()
            + self.attributes.bytes()
            + self.numbers.capacity() * size_of::<u64>()
    }
}
