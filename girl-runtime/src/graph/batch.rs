//! Adding many triples, in batches of the size that the store likes.

use ahash::{AHashMap, AHashSet, RandomState};
use girs_store::{Result, Symbol};
use hashbrown::HashTable;

use crate::{Key, Node, Store, Triple, Value};

/// Up to this length a list in memory is searched for a repeat. A longer one gets a set, or a hub would take
/// quadratic time.
const SEARCHED_ITEMS: usize = 64;
const MOST_STRING_BYTES: usize = 16 << 20;

/// A value that the store may not have been asked for yet.
#[derive(Clone, Copy)]
pub(crate) enum Promised {
    Known(Value),
    /// One of the symbols that wait, good until the next [`Batch::add`] or [`Batch::keep`].
    Symbol(u32),
    /// The nth node that the batch was asked to keep, good for as long as the batch.
    Kept(u32),
}

impl<T: Into<Value>> From<T> for Promised {
    fn from(value: T) -> Self {
        Self::Known(value.into())
    }
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Sort {
    Name,
    Nameless,
    Text,
}

/// The symbols that wait, each once, in the order they came.
#[derive(Default)]
struct Symbols {
    strings: String,
    /// Each one's sort, and where its string ends.
    ends: Vec<(Sort, usize)>,
    places: HashTable<u32>,
    hasher: RandomState,
}

impl Symbols {
    fn get(&self, place: u32) -> (Sort, &str) {
        let start = place
            .checked_sub(1)
            .map_or(0, |it| self.ends[it as usize].1);
        let (sort, end) = self.ends[place as usize];
        (sort, &self.strings[start..end])
    }

    fn push(&mut self, sort: Sort, string: &str) -> u32 {
        self.strings.push_str(string);
        self.ends.push((sort, self.strings.len()));
        self.ends.len() as u32 - 1
    }

    fn place_of(&mut self, sort: Sort, string: &str) -> u32 {
        let hash = self.hasher.hash_one((sort, string));
        if let Some(&place) = self.places.find(hash, |&it| self.get(it) == (sort, string)) {
            return place;
        }
        let (place, mut places) = (self.push(sort, string), std::mem::take(&mut self.places));
        places.insert_unique(hash, place, |&it| self.hasher.hash_one(self.get(it)));
        self.places = places;
        place
    }

    fn all(&self) -> Vec<Symbol<'_>> {
        let symbol = |place| match self.get(place) {
            (Sort::Name, name) => Symbol::Name(name),
            (Sort::Nameless, _) => Symbol::Nameless,
            (Sort::Text, text) => Symbol::Text(text),
        };
        (0..self.ends.len() as u32).map(symbol).collect()
    }
}

/// The store ends up as single calls in the same order would leave it. What is not [flushed](Self::flush) is lost.
pub(crate) struct Batch<'a, S> {
    store: &'a mut S,
    only_absent: bool,
    symbols: Symbols,
    triples: Vec<[Promised; 3]>,
    kept: Vec<Node>,
    /// The symbols that the next flush adds to those.
    to_keep: Vec<u32>,
    long_lists: AHashMap<Key, AHashSet<Value>>,
    added: u64,
}

impl<'a, S: Store> Batch<'a, S> {
    /// With `only_absent`, a triple that its list has already is passed over.
    pub fn new(store: &'a mut S, only_absent: bool) -> Self {
        Self {
            store,
            only_absent,
            symbols: Symbols::default(),
            triples: Vec::new(),
            kept: Vec::new(),
            to_keep: Vec::new(),
            long_lists: AHashMap::new(),
            added: 0,
        }
    }

    fn is_direct(&self) -> bool {
        self.store.batch_size() == 1
    }

    pub fn name(&mut self, name: &str) -> Result<Promised> {
        Ok(match self.is_direct() {
            true => self.store.define(name)?.into(),
            false => Promised::Symbol(self.symbols.place_of(Sort::Name, name)),
        })
    }

    pub fn text(&mut self, text: &str) -> Result<Promised> {
        Ok(match self.is_direct() {
            true => self.store.intern(text)?.into(),
            false => Promised::Symbol(self.symbols.place_of(Sort::Text, text)),
        })
    }

    /// A new node, good for as long as the batch.
    pub fn nameless(&mut self) -> Result<Promised> {
        if self.is_direct() {
            return Ok(self.store.new_node()?.into());
        }
        let place = self.symbols.push(Sort::Nameless, "");
        Ok(self.lasting(place))
    }

    /// The node of a name, or a new one, for a caller that holds no other [`Promised::Symbol`].
    pub fn keep(&mut self, name: Option<&str>) -> Result<Promised> {
        let node = match name.map(|name| self.name(name)).transpose()? {
            Some(Promised::Symbol(place)) => self.lasting(place),
            Some(known) => known,
            None => self.nameless()?,
        };
        self.flush_if_full().map(|()| node)
    }

    fn lasting(&mut self, place: u32) -> Promised {
        self.to_keep.push(place);
        Promised::Kept((self.kept.len() + self.to_keep.len() - 1) as u32)
    }

    /// The source and link must be nodes.
    pub fn add(&mut self, triple: [Promised; 3]) -> Result<()> {
        if self.is_direct() {
            let triple = self.triple(triple, &[]);
            if !self.only_absent || self.is_absent(triple)? {
                self.store.append(triple.key(), triple.sink)?;
                self.added += 1;
            }
            return Ok(());
        }
        self.triples.push(triple);
        self.flush_if_full()
    }

    fn flush_if_full(&mut self) -> Result<()> {
        let most = self.triples.len().max(self.symbols.ends.len());
        if most >= self.store.batch_size() || self.symbols.strings.len() >= MOST_STRING_BYTES {
            self.flush()?;
        }
        Ok(())
    }

    /// Gives the store all that waits, and says how many triples have been added in all.
    pub fn flush(&mut self) -> Result<u64> {
        if self.triples.is_empty() && self.symbols.ends.is_empty() {
            return Ok(self.added);
        }
        let symbols = std::mem::take(&mut self.symbols);
        let values = self.store.make_all(&symbols.all())?;
        (self.kept).extend(
            self.to_keep
                .drain(..)
                .filter_map(|place| values[place as usize].as_node()),
        );
        drop(symbols);
        let triples = std::mem::take(&mut self.triples).into_iter();
        let triples: Vec<Triple> = triples.map(|it| self.triple(it, &values)).collect();
        self.added += self.store.append_all(&triples, self.only_absent)? as u64;
        Ok(self.added)
    }

    /// The store, with all so far in it.
    pub fn store(&mut self) -> Result<&mut S> {
        self.flush()?;
        Ok(self.store)
    }

    /// What a promise that outlasts a flush stands for, after one.
    pub fn value(&self, promised: Promised) -> Value {
        self.resolved(promised, &[])
    }

    fn resolved(&self, promised: Promised, symbols: &[Value]) -> Value {
        match promised {
            Promised::Known(value) => value,
            Promised::Symbol(place) => symbols[place as usize],
            Promised::Kept(nth) => self.kept[nth as usize].into(),
        }
    }

    fn triple(&self, triple: [Promised; 3], symbols: &[Value]) -> Triple {
        let [source, link, sink] = triple.map(|it| self.resolved(it, symbols));
        let [source, link] =
            [source, link].map(|it| it.as_node().expect("a source or link is a node"));
        Triple { source, link, sink }
    }

    fn is_absent(&mut self, triple: Triple) -> Result<bool> {
        let (key, sink) = (triple.key(), triple.sink);
        let count = self.store.count(key)?;
        if count <= SEARCHED_ITEMS {
            return Ok(count == 0 || self.store.position(key, sink)?.is_none());
        }
        let items = self.long_lists.entry(key).or_default();
        if items.is_empty() {
            items.extend(super::items(self.store, key)?);
        }
        Ok(items.insert(sink))
    }
}
