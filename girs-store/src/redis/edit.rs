//! Changing lists, through `write.lua`.

use redis::{Cmd, Value as Reply};

use super::scripts::WRITE;
use super::{Redis, locked};
use crate::outside::encoding;
use crate::rules::check_triple;
use crate::{Attribute, Index, Key, Place, Result, Triple, Value};

/// The most triples for one script. Other clients wait while it runs, and Lua passes at most 8,000 arguments.
const LOADED_AT_ONCE: usize = 2000;
/// The answer when a long list cannot be deleted until the rows of the last one have left the index.
const WAIT: &[u8] = b"wait";
/// The start of the answer when a write names a removed node, which follows.
const REMOVED: &[u8] = b"removed";

impl Redis {
    /// The start of a call on lists of one shard. A load needs no attribute lists, since it only appends plain items.
    fn operation(&self, name: &str, lists: &[Key]) -> Cmd {
        let (keys, shard) = (&self.keys, self.keys.shard_of(lists[0].source));
        let own = [
            keys.directory(shard),
            keys.index(shard),
            keys.deleted(shard),
        ];
        let attributes = (name != "load").then(|| keys.attribute_list(lists[0]));
        let lists = lists.iter().map(|&list| keys.list(list)).chain(attributes);
        let all = Vec::from_iter(own.into_iter().map(String::into_bytes).chain(lists));
        self.receipted(&WRITE, shard, &all).arg(name).take()
    }

    /// Runs an operation on one list, and gives its answer.
    pub(super) fn edit(
        &mut self,
        name: &str,
        key: Key,
        values: Option<&[u8]>,
        index: Option<Index>,
    ) -> Result<Vec<u8>> {
        self.prepare_to_write()?;
        self.is_changed = true;
        loop {
            let mut call = self.operation(name, &[key]);
            values.inspect(|&values| _ = call.arg(values));
            index.inspect(|&index| self.add_index(&mut call, key, index));
            let (answer, cursor): (Vec<u8>, String) = self.ask(&call)?;
            if answer == WAIT {
                self.purge(key, |_| true)?;
                continue;
            }
            self.check_answer(&answer)?;
            index.inspect(|&index| self.keep_cursor(key, index, cursor));
            if matches!(name, "clear" | "replace") {
                // The list is gone whatever happens here, and later writes purge what this leaves.
                let _ = self.purge(key, |deleted| deleted == key);
            }
            return Ok(answer);
        }
    }

    /// Fails if the shard refused the write because it names a removed node.
    fn check_answer(&mut self, answer: &[u8]) -> Result<()> {
        let Some(value) = answer.strip_prefix(REMOVED) else {
            return Ok(());
        };
        let node = self.decoded(value, |it| it.value()?.as_node())?;
        Err(self.refusal_of(node))
    }

    /// Takes a deleted list's rows out of the index on the shard of `key`, in steps between which other clients run.
    fn purge(&self, key: Key, is_wanted: impl Fn(Key) -> bool) -> Result<()> {
        let deleting = || locked(&self.link).1.shards[self.keys.shard_of(key.source)].deleting;
        while deleting().is_some_and(&is_wanted) {
            self.ask::<Reply>(&self.operation("purge", &[key]))?;
        }
        Ok(())
    }

    pub(super) fn put(
        &mut self,
        key: Key,
        place: Place,
        sink: Value,
        attributes: &[Attribute],
    ) -> Result<bool> {
        check_triple(key, sink, |it| self.check_value(it))?;
        let edge = [
            &*encoding::value(sink),
            &self.encode_attributes(attributes)?,
        ]
        .concat();
        let (name, index) = match place {
            Place::Append => ("append", None),
            Place::Replace => ("replace", None),
            Place::Insert(index) => ("insert", Some(index)),
            Place::Overwrite(index) => ("overwrite", Some(index)),
        };
        let answer = self.edit(name, key, Some(&edge), index)?;
        self.note_added(usize::from(place == Place::Append));
        Ok(!answer.is_empty())
    }

    /// Deletes one item, or with no index the list, and returns the first that went.
    pub(super) fn take(&mut self, key: Key, index: Option<Index>) -> Result<Option<Value>> {
        let answer = self.edit(index.map_or("clear", |_| "remove"), key, None, index)?;
        self.value(Some(answer).filter(|it| !it.is_empty()))
    }

    fn note_added(&self, triples: usize) {
        self.draft.iter().for_each(|it| locked(it).added += triples);
    }

    /// [`Store::append_all`](crate::Store::append_all), in rounds of one script for each shard.
    pub(super) fn load(&mut self, triples: &[Triple], only_absent: bool) -> Result<usize> {
        for triple in triples {
            check_triple(triple.key(), triple.sink, |it| self.check_value(it))?;
        }
        if triples.is_empty() {
            return Ok(0);
        }
        self.prepare_to_write()?;
        self.is_changed = true;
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
            let answers: Vec<(Vec<u8>, Reply)> =
                self.ask_all(round.map(|it| self.loading(it, only_absent)))?;
            if answers.is_empty() {
                self.note_added(added);
                return Ok(added);
            }
            for (answer, _) in answers {
                self.check_answer(&answer)?;
                let count = String::from_utf8_lossy(&answer).parse::<usize>();
                added += count.map_err(|_| self.damaged())?;
            }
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
