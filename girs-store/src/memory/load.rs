//! Adding many names and triples at once, with the same result as adding them one by one.
//!
//! Names are looked up in overlapping groups. Triples wait in a [`Loader`] until there are many. They are then
//! sorted by key, with a stable sort that keeps each list's order, so that a list is looked up and moved once for
//! all its new items, and the table grows once for all the new lists.

use super::Memory;
use crate::rules::Editor;
use crate::symbols::Probe;
use crate::word::Word;
use crate::{Index, Key, Node, Result, Store, Symbol, Value};

/// The most triples that wait. Sorting them takes up to 40 bytes each.
const MOST_WAITING: usize = 1 << 20;
/// Fewer triples than this are not worth sorting.
const FEW: usize = 256;
/// How many names have their memory reads under way together.
const OVERLAPPED: usize = 32;

/// Triples that a memory has checked but not yet stored. They must reach [`Memory::commit`] before it is next used
/// for anything but making nodes and texts.
pub struct Loader {
    only_absent: bool,
    waiting: Vec<(Key, Word)>,
    /// The other half of the radix sort's space, kept from one commit to the next.
    spare: Vec<(Key, Word)>,
    added: u64,
}

impl Loader {
    /// With `only_absent`, a triple that its list has already is passed over.
    pub fn new(only_absent: bool) -> Self {
        Self {
            only_absent,
            waiting: Vec::new(),
            spare: Vec::new(),
            added: 0,
        }
    }

    /// How many triples have been stored so far.
    pub fn added(&self) -> u64 {
        self.added
    }

    /// Sorts the waiting triples by source and then link, and keeps the order of those with one key.
    fn sort(&mut self, nodes: usize) {
        const MOST_DIGIT_BITS: u32 = 11;
        let bits = usize::BITS - nodes.leading_zeros();
        let digit_bits = bits.div_ceil(bits.div_ceil(MOST_DIGIT_BITS));
        if !self.waiting.is_sorted_by_key(|(key, _)| key.source) {
            (self.spare).resize(self.waiting.len(), (Key::NONE, Word::NONE));
            for shift in (0..bits).step_by(digit_bits as usize) {
                let digit = |key: Key| (key.source.number() >> shift) as usize % (1 << digit_bits);
                let mut next = [0_u32; 1 << MOST_DIGIT_BITS];
                self.waiting.iter().for_each(|it| next[digit(it.0)] += 1);
                (next.iter_mut()).fold(0, |start, count| start + std::mem::replace(count, start));
                for &entry in &self.waiting {
                    let place = &mut next[digit(entry.0)];
                    self.spare[*place as usize] = entry;
                    *place += 1;
                }
                std::mem::swap(&mut self.waiting, &mut self.spare);
            }
        }
        if !self.waiting.is_sorted_by_key(|(key, _)| key.to_bits()) {
            for of_source in self.waiting.chunk_by_mut(|a, b| a.0.source == b.0.source) {
                of_source.sort_by_key(|(key, _)| key.link);
            }
        }
    }
}

impl Memory {
    /// [`Store::append`], except that the triple may wait in `loader`. It gives the same errors at the same triple.
    #[doc(hidden)]
    #[inline]
    pub fn stage(&mut self, loader: &mut Loader, key: Key, value: Value) -> Result<()> {
        self.check_triple(key, value)?;
        let held = self.triples + loader.waiting.len();
        if self.check_room(held, Self::MAX_TRIPLES, "triples").is_err() {
            // Some that wait may be repeats and take no room, so only storing them can tell.
            self.commit(loader);
            return self.append_now(loader, key, value);
        }
        loader.waiting.push((key, self.symbols.encode(value)));
        if loader.waiting.len() == MOST_WAITING {
            self.commit(loader);
        }
        Ok(())
    }

    fn append_now(&mut self, loader: &mut Loader, key: Key, value: Value) -> Result<()> {
        if !loader.only_absent || self.position(key, value)?.is_none() {
            self.check_triple_room()?;
            self.push(key, value);
            loader.added += 1;
        }
        Ok(())
    }

    /// Stores the triples that wait in `loader`.
    #[doc(hidden)]
    pub fn commit(&mut self, loader: &mut Loader) {
        let count = loader.waiting.len();
        // Indexes follow a small share of new triples one by one. After a large share, building them anew is faster.
        if count < FEW || (self.indexes.exist() && count < self.triples / 8) {
            for (key, word) in std::mem::take(&mut loader.waiting) {
                let value = self.symbols.decode(word);
                self.symbols.release(word);
                (self.append_now(loader, key, value)).expect("there was room when it was staged");
            }
            return;
        }
        self.indexes = Default::default();
        loader.sort(self.symbols.nodes.count());

        let groups = || loader.waiting.chunk_by(|a, b| a.0 == b.0);
        let mut lists = Vec::new();
        (self.table).get_each(groups().map(|group| group[0].0), |list| lists.push(list));
        let (before, new_lists, mut words) = (self.triples, &mut loader.spare, Vec::new());
        new_lists.clear();
        for (group, list) in groups().zip(lists) {
            let triples = self.triples;
            words.clear();
            words.extend(group.iter().map(|&(_, word)| word));
            let longer = if loader.only_absent {
                (words.iter()).fold(list, |list, &word| self.push_if_absent(list, word))
            } else {
                self.triples += words.len();
                self.lists.extend(list, &words, &self.symbols)
            };
            if self.journal.wants_edits() {
                let added = self.triples - triples;
                let at = self.lists.view(longer).len() - added;
                self.journal.note_splice(group[0].0, at, added, Vec::new());
            }
            if list.is_none() {
                new_lists.push((group[0].0, longer));
            } else {
                self.table.update(group[0].0, list, longer);
            }
        }
        self.table.insert_all(new_lists);
        loader.added += (self.triples - before) as u64;
        loader.waiting.clear();
    }

    #[inline]
    fn push_if_absent(&mut self, list: Word, word: Word) -> Word {
        if list.is_none() {
            self.triples += 1;
            return word;
        }
        let index = Index::of(self.symbols.decode(word));
        if self.lists.view(list).locate(index, &self.symbols).is_some() {
            self.symbols.release(word);
            return list;
        }
        self.triples += 1;
        self.lists.push(list, word, &self.symbols)
    }

    #[inline(always)]
    pub(super) fn define_probed(&mut self, name: &str, probe: Probe) -> Result<Node> {
        match self.symbols.nodes.find_probed(name, probe) {
            Some(node) => Ok(node),
            None => self.define_new(name, probe),
        }
    }

    #[inline(never)]
    fn define_new(&mut self, name: &str, probe: Probe) -> Result<Node> {
        let node = self.new_node()?;
        self.symbols.nodes.name_newest(name, probe);
        Ok(node)
    }

    pub(super) fn make_overlapped(&mut self, symbols: &[Symbol<'_>]) -> Result<Vec<Value>> {
        let mut values = Vec::with_capacity(symbols.len());
        let mut probes = [Probe::default(); OVERLAPPED];
        for group in symbols.chunks(OVERLAPPED) {
            let nodes = &self.symbols.nodes;
            for (symbol, probe) in group.iter().zip(&mut probes) {
                if let Symbol::Name(name) = symbol {
                    *probe = nodes.probe(name);
                    nodes.prefetch(*probe);
                }
            }
            (probes[..group.len()].iter()).for_each(|&probe| nodes.prefetch_characters(probe));
            for (&symbol, &probe) in group.iter().zip(&probes) {
                values.push(match symbol {
                    Symbol::Name(name) => self.define_probed(name, probe)?.into(),
                    Symbol::Nameless => self.new_node()?.into(),
                    Symbol::Text(text) => self.intern(text)?,
                });
            }
        }
        Ok(values)
    }
}
