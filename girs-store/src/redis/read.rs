//! Reading lists.

use std::ops::{Bound, Range};

use redis::Cmd;

use super::scripts::READ;
use super::{Redis, cursors};
use crate::outside::encoding;
use crate::{Error, Index, Key, Result, Value};

/// A page of lists is read this far in one pipeline. A longer list is read again, whole and by itself.
const FIRST_ITEMS: usize = 64;

impl Redis {
    pub(super) fn on_list(&self, verb: &str, key: Key) -> Cmd {
        let mut command = Cmd::with_capacity(4, 64);
        command.arg(verb).arg(self.keys.list(key));
        command
    }

    fn decode_value(&self, bytes: &[u8]) -> Result<Value> {
        let value = self.decoded(bytes, |it| it.value())?;
        Ok(self.stamps.stamped(value))
    }

    pub(super) fn value(&self, bytes: Option<Vec<u8>>) -> Result<Option<Value>> {
        bytes.map(|it| self.decode_value(&it)).transpose()
    }

    pub(super) fn values(&self, items: Vec<Vec<u8>>) -> Result<Vec<Value>> {
        items.iter().map(|it| self.decode_value(it)).collect()
    }

    pub(super) fn items(&self, key: Key) -> Result<Vec<Value>> {
        self.values(self.ask(self.on_list("LRANGE", key).arg(0).arg(-1))?)
    }

    /// The answer of `read.lua`.
    pub(super) fn searched(
        &self,
        question: &str,
        key: Key,
        index: Index,
    ) -> Result<(Option<Value>, bool)> {
        // A script with one key can run while its slot moves, so the state is named only if it is needed.
        let state =
            cursors::walk(key, index).map(|_| self.keys.state(self.keys.shard_of(key.source)));
        let mut call = READ.call(1 + usize::from(state.is_some()));
        call.arg(state).arg(self.keys.list(key)).arg(question);
        self.add_index(&mut call, key, index);
        let (item, succeeded, cursor) = self.ask(&call)?;
        self.keep_cursor(key, index, cursor);
        Ok((self.value(item)?, succeeded))
    }

    /// Visits the keys of the lists on `shards`, in order.
    pub(super) fn each_page_of_keys<E: From<Error>>(
        &self,
        shards: Range<usize>,
        size: usize,
        mut visit: impl FnMut(&[Key]) -> Result<(), E>,
    ) -> Result<(), E> {
        let mut after = Bound::Unbounded;
        loop {
            let directories = shards.clone().map(|shard| self.keys.directory(shard));
            let members = self.merged(directories, after, Bound::Unbounded, size)?;
            let page = members
                .iter()
                .map(|bytes| self.decoded(bytes, |it| it.key()));
            let page: Vec<Key> = page.collect::<Result<_>>()?;
            let Some(&last) = page.last() else {
                return Ok(());
            };
            visit(&page)?;
            after = Bound::Excluded(encoding::key(last));
        }
    }

    /// [`Store::each_list`](crate::Store::each_list). Its visitors print, so the strings are fetched a page at a time.
    pub(super) fn visit_lists<E: From<Error>>(
        &self,
        mut visit: impl FnMut(Key, &[Value]) -> Result<(), E>,
    ) -> Result<(), E> {
        self.each_page_of_keys(0..self.shards(), 2048, |page| {
            let starts = page
                .iter()
                .map(|&key| self.on_list("LRANGE", key).arg(0).arg(FIRST_ITEMS).take());
            let starts = self.ask_all(starts)?.into_iter().map(|it| self.values(it));
            let starts: Vec<_> = starts.collect::<Result<_>>()?;
            let ends = page
                .iter()
                .flat_map(|key| [key.source.into(), key.link.into()]);
            self.prefetch(&Vec::from_iter(
                starts.iter().flatten().copied().chain(ends),
            ))?;
            for (&key, mut items) in page.iter().zip(starts) {
                if items.len() > FIRST_ITEMS {
                    items = self.items(key)?;
                    self.prefetch(&items[..items.len().min(100_000)])?;
                }
                // Another client may have deleted it since.
                if !items.is_empty() {
                    visit(key, &items)?;
                }
            }
            Ok(())
        })
    }
}
