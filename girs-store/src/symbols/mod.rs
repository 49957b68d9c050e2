//! Turns values into words and back, keeping whatever is too wide for a word.

mod name_table;
mod nodes;
mod texts;

use crate::value::Tag;
use crate::word::{Item, Word};
use crate::{Error, Result, Value};
pub(crate) use name_table::Probe;
use nodes::Nodes;
use texts::Texts;

#[derive(Clone, Default)]
pub(crate) struct Symbols {
    pub nodes: Nodes,
    pub texts: Texts,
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

    /// The word that every copy of `value` has. A float or a wide integer has none, because each copy has a slot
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
            Item::Node(_) | Item::SmallInt(_) => self.decode(word),
        }
    }

    /// Frees what an item that left its list was using.
    #[inline]
    pub fn release(&mut self, word: Word) {
        if let Item::WideInt(slot) | Item::Float(slot) = word.item() {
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

    /// Moves every wide number that `visit` passes to its argument into a new, gapless table.
    pub fn repack_numbers(&mut self, visit: impl FnOnce(&mut dyn FnMut(Word) -> Word)) {
        let old = std::mem::take(&mut self.numbers);
        self.free_number = 0;
        visit(&mut |word| match word.item() {
            Item::WideInt(slot) => Word::wide_int(self.keep_number(old[slot])),
            Item::Float(slot) => Word::float(self.keep_number(old[slot])),
            _ => word,
        });
        self.numbers.shrink_to_fit();
    }

    pub fn bytes(&self) -> usize {
        self.nodes.bytes() + self.texts.bytes() + self.numbers.capacity() * size_of::<u64>()
    }
}
