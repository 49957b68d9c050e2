//! Keeping the indexes that exist right through a write.

use std::ops::Range;

use super::{Catalog, SHORT};
use crate::memory::{Items, Memory};
use crate::{Key, Value};

/// What is about to happen to a list. Positions count from 0.
#[derive(Clone, Copy)]
pub(in crate::memory) enum Change {
    Append(Value),
    Insert(usize, Value),
    Set(usize, Value),
    Remove(usize),
    Replace(Value),
    Clear,
}

impl Change {
    /// For a list of this length: the positions of the items that go, and the item that takes their place.
    pub fn splice(self, length: usize) -> (Range<usize>, Option<Value>) {
        match self {
            Self::Append(value) => (length..length, Some(value)),
            Self::Insert(position, value) => (position..position, Some(value)),
            Self::Set(position, value) => (position..position + 1, Some(value)),
            Self::Remove(position) => (position..position + 1, None),
            Self::Replace(value) => (0..length, Some(value)),
            Self::Clear => (0..length, None),
        }
    }
}

impl Memory {
    /// Every write calls this after its last check and before its first change.
    #[inline]
    pub(in crate::memory) fn will_change(&mut self, key: Key, change: Change) {
        if self.indexes.0.get_mut().is_some() {
            self.follow(key, change);
        }
        if self.journal.is_open() {
            self.note_change(key, change);
        }
    }

    #[cold]
    fn follow(&mut self, key: Key, change: Change) {
        if let Some(mut catalog) = self.indexes.0.take() {
            catalog.follow(key, self.items(key), change);
            *self.indexes.0 = catalog.into();
        }
    }
}

impl Catalog {
    /// `items` is the list before the change.
    fn follow(&mut self, key: Key, items: Items<'_>, change: Change) {
        let before = items.len();
        let (leaving, arriving) = change.splice(before);
        let after = before - leaving.len() + usize::from(arriving.is_some());

        let link = self.links.entry(key.link).or_default();
        link.triples = link.triples + after - before;
        let (mut by_source, mut by_sink) = (link.by_source.get_mut(), link.by_sink.get_mut());
        let mut keys_by_sink = self.by_sink.get_mut();
        if by_source.is_some() || by_sink.is_some() || keys_by_sink.is_some() {
            for sink in items.clone().skip(leaving.start).take(leaving.len()) {
                let is_last_copy = if leaving.len() == before {
                    true
                } else if before <= SHORT {
                    items.clone().filter(|&item| item == sink).count() == 1
                } else {
                    let repeats = self.repeats.entry(key).or_insert_with(|| repeats(&items));
                    match repeats.get_mut(&sink) {
                        None => true,
                        Some(1) => repeats.remove(&sink).is_none(),
                        Some(extra) => {
                            *extra -= 1;
                            false
                        }
                    }
                };
                if is_last_copy {
                    (by_source.iter_mut()).for_each(|it| it.remove(key.source, sink));
                    (by_sink.iter_mut()).for_each(|it| it.remove(sink, key.source));
                    (keys_by_sink.iter_mut()).for_each(|it| it.remove(sink, key));
                }
            }
            if after <= SHORT && before > SHORT {
                self.repeats.remove(&key);
            }
            if let Some(sink) = arriving {
                // Every index that exists gives the same answer.
                let is_new = by_source.is_some_and(|it| it.insert(key.source, sink))
                    | by_sink.is_some_and(|it| it.insert(sink, key.source))
                    | keys_by_sink.is_some_and(|it| it.insert(sink, key));
                if !is_new && let Some(repeats) = self.repeats.get_mut(&key) {
                    *repeats.entry(sink).or_default() += 1;
                }
            }
        }

        if before == 0 && after > 0 {
            link.sources.insert(key.source);
            (self.by_source.get_mut()).map(|it| it.insert(key.source, key.link));
        } else if before > 0 && after == 0 {
            link.sources.remove(key.source);
            if let Some(by_source) = self.by_source.get_mut() {
                by_source.remove(key.source, key.link);
            }
        }
        if link.triples == 0 {
            self.links.remove(&key.link);
        }
    }
}

/// The values that a list holds more than once, each with the number of its copies beyond the first.
fn repeats<M: FromIterator<(Value, u32)>>(items: &Items<'_>) -> M {
    let mut sorted = Vec::from_iter(items.clone());
    sorted.sort_unstable();
    let repeated = sorted.chunk_by(Value::eq).filter(|it| it.len() > 1);
    repeated.map(|it| (it[0], it.len() as u32 - 1)).collect()
}
