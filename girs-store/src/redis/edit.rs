//! Changing lists, through `write.lua`.

use std::sync::atomic::Ordering;

use redis::Cmd;

use super::Redis;
use super::scripts::{WRITE, add_index};
use crate::outside::encoding;
use crate::rules::check_triple;
use crate::{Index, Key, Place, Result, Triple, Value};

/// The most triples for one script. Other clients wait while it runs, and Lua passes at most 8,000 arguments.
const LOADED_AT_ONCE: usize = 2000;

impl Redis {
    /// The start of a call on lists of one shard. A shard keeps one receipt for a client, so the call must have its
    /// answer before the next one for that shard is sent.
    pub(super) fn operation(&self, name: &str, lists: &[Key]) -> Cmd {
        let (keys, shard) = (&self.keys, self.keys.shard_of(lists[0].source));
        let mut call = WRITE.call(4 + lists.len());
        call.arg(keys.state(shard))
            .arg(keys.directory(shard))
            .arg(keys.index(shard));
        call.arg(keys.receipt(shard, &self.client));
        for &list in lists {
            call.arg(keys.list(list));
        }
        call.arg(self.serial.fetch_add(1, Ordering::Relaxed) + 1)
            .arg(name);
        call
    }

    pub(super) fn put(&mut self, key: Key, place: Place, value: Value) -> Result<bool> {
        check_triple(key, value, |it| self.check_value(it))?;
        self.is_changed = true;
        let (name, index) = match place {
            Place::Append => ("append", None),
            Place::Replace => ("replace", None),
            Place::Insert(index) => ("insert", Some(index)),
            Place::Overwrite(index) => ("overwrite", Some(index)),
        };
        let mut call = self.operation(name, &[key]);
        call.arg(&*encoding::value(value));
        index.inspect(|&index| add_index(&mut call, index));
        Ok(!self.ask::<Vec<u8>>(&call)?.is_empty())
    }

    /// Deletes one item, or with no index the list, and returns the first that went.
    pub(super) fn take(&mut self, key: Key, index: Option<Index>) -> Result<Option<Value>> {
        self.is_changed = true;
        let mut call = self.operation(index.map_or("clear", |_| "remove"), &[key]);
        index.inspect(|&index| add_index(&mut call, index));
        self.value(Some(self.ask::<Vec<u8>>(&call)?).filter(|it| !it.is_empty()))
    }

    /// [`Store::append_all`](crate::Store::append_all), in rounds of one script for each shard.
    pub(super) fn load(&mut self, triples: &[Triple], only_absent: bool) -> Result<usize> {
        for triple in triples {
            check_triple(triple.key(), triple.sink, |it| self.check_value(it))?;
        }
        self.is_changed |= !triples.is_empty();
        let shard_of = |triple: &Triple| self.keys.shard_of(triple.source);
        let mut triples = triples.to_vec();
        triples.sort_by_key(|it| (shard_of(it), it.key()));
        let shards = triples.chunk_by(|a, b| shard_of(a) == shard_of(b));
        let (mut shards, mut added) = (
            Vec::from_iter(shards.map(|it| it.chunks(LOADED_AT_ONCE))),
            0,
        );
        loop {
            let round = shards.iter_mut().filter_map(Iterator::next);
            let counts: Vec<usize> = self.ask_all(round.map(|it| self.loading(it, only_absent)))?;
            if counts.is_empty() {
                return Ok(added);
            }
            added += counts.iter().sum::<usize>();
        }
    }

    fn loading(&self, triples: &[Triple], only_absent: bool) -> Cmd {
        let lists = triples.chunk_by(|a, b| a.key() == b.key());
        let mut call = self.operation("load", &Vec::from_iter(lists.clone().map(|it| it[0].key())));
        call.arg(u8::from(only_absent));
        let mut values = Vec::new();
        for list in lists {
            values.clear();
            list.iter()
                .for_each(|it| values.extend_from_slice(&encoding::value(it.sink)));
            call.arg(&values);
        }
        call
    }
}
