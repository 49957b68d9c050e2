//! Adding many triples, in batches of the size that the store likes.

use ahash::RandomState;
use girs_store::{Loader, Result, Symbol};
use hashbrown::HashTable;

use crate::{Key, Node, Place, Store, Triple, Value};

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

impl Promised {
    #[inline]
    fn value(self, symbols: &[Value], kept: &[Node]) -> Value {
        match self {
            Self::Known(value) => value,
            Self::Symbol(place) => symbols[place as usize],
            Self::Kept(nth) => kept[nth as usize].into(),
        }
    }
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

/// The symbols that wait, in the order they came.
#[derive(Default)]
struct Symbols {
    strings: String,
    /// Each one's sort, and where its string ends.
    ends: Vec<(Sort, usize)>,
    places: HashTable<u32>,
    hasher: RandomState,
}

impl Symbols {
    #[inline]
    fn get(&self, place: u32) -> (Sort, &str) {
        let start = place
            .checked_sub(1)
            .map_or(0, |it| self.ends[it as usize].1);
        let (sort, end) = self.ends[place as usize];
        (sort, &self.strings[start..end])
    }

    #[inline]
    fn push(&mut self, sort: Sort, string: &str) -> u32 {
        self.strings.push_str(string);
        self.ends.push((sort, self.strings.len()));
        self.ends.len() as u32 - 1
    }

    /// As [`push`](Self::push), unless an earlier call gave this symbol a place.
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

    fn clear(&mut self) {
        self.strings.clear();
        self.ends.clear();
        self.places.clear();
    }

    fn all(&self) -> Vec<Symbol<'_>> {
        let mut start = 0;
        let symbol = |&(sort, end)| {
            let string = &self.strings[std::mem::replace(&mut start, end)..end];
            match sort {
                Sort::Name => Symbol::Name(string),
                Sort::Nameless => Symbol::Nameless,
                Sort::Text => Symbol::Text(string),
            }
        };
        self.ends.iter().map(symbol).collect()
    }
}

/// The store ends up as single calls in the same order would leave it. What is not [flushed](Self::flush) may be lost.
pub(crate) struct Batch<'a, S: Store> {
    store: &'a mut S,
    only_absent: bool,
    symbols: Symbols,
    triples: Vec<[Promised; 3]>,
    /// The name and value of each attribute that waits, after the place of its triple among those.
    attributes: Vec<(usize, [Promised; 2])>,
    kept: Vec<Node>,
    /// The symbols that the next flush adds to those.
    to_keep: Vec<u32>,
    /// For a store in memory: triples whose symbols are made, and which wait there for many more.
    loader: Loader,
    /// The triples added so far in any other way.
    added: u64,
}

impl<S: Store> Drop for Batch<'_, S> {
    fn drop(&mut self) {
        self.commit();
    }
}

impl<'a, S: Store> Batch<'a, S> {
    /// With `only_absent`, a triple that its list has already is passed over.
    pub fn new(store: &'a mut S, only_absent: bool) -> Self {
        Self {
            store,
            only_absent,
            symbols: Symbols::default(),
            triples: Vec::new(),
            attributes: Vec::new(),
            kept: Vec::new(),
            to_keep: Vec::new(),
            loader: Loader::new(only_absent),
            added: 0,
        }
    }

    fn is_direct(&self) -> bool {
        self.store.batch_size() == 1
    }

    #[inline]
    pub fn name(&mut self, name: &str) -> Result<Promised> {
        Ok(if self.is_direct() {
            self.store.define(name)?.into()
        } else if self.store.as_memory().is_some() {
            // Finding a repeat here would cost as much as the memory's own look-up.
            Promised::Symbol(self.symbols.push(Sort::Name, name))
        } else {
            Promised::Symbol(self.symbols.place_of(Sort::Name, name))
        })
    }

    pub fn text(&mut self, text: &str) -> Result<Promised> {
        Ok(match self.store.as_memory_mut() {
            Some(memory) => memory.intern(text)?.into(),
            None => Promised::Symbol(self.symbols.place_of(Sort::Text, text)),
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
    #[inline]
    pub fn add(&mut self, triple: [Promised; 3]) -> Result<()> {
        if let (
            true,
            [
                Promised::Known(source),
                Promised::Known(link),
                Promised::Known(sink),
            ],
        ) = (self.triples.is_empty(), triple)
            && let Some(memory) = self.store.as_memory_mut()
        {
            let triple = triple_of([source, link, sink]);
            return memory.stage(&mut self.loader, triple.key(), triple.sink);
        }
        self.triples.push(triple);
        self.flush_if_full()
    }

    /// [`add`](Self::add) for an edge with attributes, whose names must be nodes. It is added even if its list has it.
    pub fn add_with(&mut self, triple: [Promised; 3], attributes: &[[Promised; 2]]) -> Result<()> {
        if attributes.is_empty() {
            return self.add(triple);
        }
        let place = self.triples.len();
        (self.attributes).extend(attributes.iter().map(|&it| (place, it)));
        self.triples.push(triple);
        self.flush_if_full()
    }

    /// [`add`](Self::add) for a triple of three names. It is faster, since no [`Promised`] goes through a `Result`.
    #[inline]
    #[cfg(feature = "exchange")]
    pub fn add_names(&mut self, [source, link, sink]: [&str; 3]) -> Result<()> {
        if self.is_direct() || self.store.as_memory().is_none() {
            let triple = [self.name(source)?, self.name(link)?, self.name(sink)?];
            return self.add(triple);
        }
        let first = self.symbols.push(Sort::Name, source);
        self.symbols.push(Sort::Name, link);
        self.symbols.push(Sort::Name, sink);
        (self.triples).push([first, first + 1, first + 2].map(Promised::Symbol));
        self.flush_if_full()
    }

    #[inline]
    fn flush_if_full(&mut self) -> Result<()> {
        let most = self.triples.len().max(self.symbols.ends.len());
        if most >= self.store.batch_size() || self.symbols.strings.len() >= MOST_STRING_BYTES {
            self.hand_over()?;
        }
        Ok(())
    }

    /// Makes the symbols that wait, and passes the triples on to the store or to its loader.
    fn hand_over(&mut self) -> Result<()> {
        if self.triples.is_empty() && self.symbols.ends.is_empty() {
            return Ok(());
        }
        let values = self.store.make_all(&self.symbols.all())?;
        (self.kept).extend(
            self.to_keep
                .drain(..)
                .filter_map(|place| values[place as usize].as_node()),
        );
        if !self.attributes.is_empty() {
            return self.hand_over_edges(&values);
        }
        let resolved = |it: [Promised; 3]| triple_of(it.map(|it| it.value(&values, &self.kept)));
        if let Some(memory) = self.store.as_memory_mut() {
            self.symbols.clear();
            return (self.triples.drain(..).map(resolved))
                .try_for_each(|it| memory.stage(&mut self.loader, it.key(), it.sink));
        }
        // These batches are large, so their space goes back before the store takes its own.
        self.symbols = Symbols::default();
        let triples = Vec::from_iter(std::mem::take(&mut self.triples).into_iter().map(resolved));
        self.added += self.store.append_all(&triples, self.only_absent)? as u64;
        Ok(())
    }

    /// Adds each triple that has attributes by itself, and those between two such triples together.
    fn hand_over_edges(&mut self, symbols: &[Value]) -> Result<()> {
        self.commit();
        self.symbols.clear();
        let value = |it: Promised| it.value(symbols, &self.kept);
        let triples = Vec::from_iter(self.triples.drain(..).map(|it| triple_of(it.map(value))));
        let mut done = 0;
        for own in std::mem::take(&mut self.attributes).chunk_by(|a, b| a.0 == b.0) {
            let (place, Triple { source, link, sink }) = (own[0].0, triples[own[0].0]);
            if done < place {
                self.added +=
                    (self.store).append_all(&triples[done..place], self.only_absent)? as u64;
            }
            let attributes = Vec::from_iter(own.iter().map(|&(_, [name, it])| {
                (
                    value(name)
                        .as_node()
                        .expect("an attribute's name is a node"),
                    value(it),
                )
            }));
            (self.store).write_edge(Key::new(source, link), Place::Append, sink, &attributes)?;
            (self.added, done) = (self.added + 1, place + 1);
        }
        self.added += self.store.append_all(&triples[done..], self.only_absent)? as u64;
        Ok(())
    }

    fn commit(&mut self) {
        if let Some(memory) = self.store.as_memory_mut() {
            memory.commit(&mut self.loader);
        }
    }

    /// Gives the store all that waits, and says how many triples have been added in all.
    pub fn flush(&mut self) -> Result<u64> {
        self.hand_over()?;
        self.commit();
        Ok(self.added + self.loader.added())
    }

    /// The store, with all so far in it.
    pub fn store(&mut self) -> Result<&mut S> {
        self.flush()?;
        Ok(self.store)
    }

    /// What a promise that outlasts a flush stands for, after one.
    pub fn value(&self, promised: Promised) -> Value {
        promised.value(&[], &self.kept)
    }
}

#[inline]
fn triple_of([source, link, sink]: [Value; 3]) -> Triple {
    let [source, link] = [source, link].map(|it| it.as_node().expect("a source or link is a node"));
    Triple { source, link, sink }
}
