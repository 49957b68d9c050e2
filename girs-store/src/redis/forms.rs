//! The associative forms. Each shard indexes its own lists, in the script that changes them, from the first query on.

use std::ops::{Bound, Range};

use redis::Cmd;

use super::merge::lexical;
use super::{Redis, locked};
use crate::outside::Order;
use crate::outside::encoding::{self, Bytes};
use crate::{Form, Key, Result, Triple};

/// How many rows are read at once while those of a deleted list are being passed over.
const SKIPPED_AT_ONCE: usize = 4096;

/// The three orders share one set, each behind a letter.
pub(super) fn letter(order: Order) -> Bytes {
    Bytes::default().then(match order {
        Order::Source => b"S",
        Order::Link => b"L",
        Order::Sink => b"V",
    })
}

impl Redis {
    pub(super) fn bounds(&self, form: Form, after: Option<Triple>) -> (Bound<Bytes>, Bound<Bytes>) {
        let (letter, sink) = (letter(Order::of(form)), form.sink.map(|it| self.own(it)));
        let (start, end) = Order::range(Form { sink, ..form }, after);
        (
            start.map(|it| letter.then(&it)),
            Bound::Excluded(letter.then(&end)),
        )
    }

    pub(super) fn shards_of(&self, form: Form) -> Range<usize> {
        let own = form.source.map(|source| self.keys.shard_of(source));
        own.map_or(0..self.shards(), |shard| shard..shard + 1)
    }

    /// The deleted lists whose rows were still in the index when the shards were last read.
    pub(super) fn lists_being_deleted(&self) -> Vec<Key> {
        let (_, view) = &*locked(&self.link);
        view.shards.iter().filter_map(|it| it.deleting).collect()
    }

    pub(super) fn read_form(
        &self,
        form: Form,
        mut after: Option<Triple>,
        limit: usize,
        found: &mut Vec<Triple>,
    ) -> Result<()> {
        let mut size = limit;
        loop {
            let (start, end) = self.bounds(form, after);
            let indexes = self.shards_of(form).map(|it| self.keys.index(it));
            let members = self.with_index(|| self.merged(indexes.clone(), start, end, size))?;
            let page = members.iter().map(|it| self.indexed_triple(form, it));
            let page: Vec<Triple> = page.collect::<Result<_>>()?;
            after = page.last().copied();
            found.extend(self.without_deleted(page)?);
            if members.len() < size || found.len() >= limit {
                found.truncate(limit);
                return Ok(());
            }
            size = size.max(SKIPPED_AT_ONCE);
        }
    }

    /// The key of a deleted list may have a new list already, so that is asked about each of its rows.
    fn without_deleted(&self, mut triples: Vec<Triple>) -> Result<Vec<Triple>> {
        let deleted = self.lists_being_deleted();
        let is_doubtful = |triple: &Triple| deleted.contains(&triple.key());
        let find = |it: &Triple| {
            let sink = encoding::value(it.sink);
            self.on_list("LPOS", it.key()).arg(&*sink).take()
        };
        let finds = triples.iter().filter(|it| is_doubtful(it)).map(find);
        let mut positions = self.ask_all::<Option<usize>>(finds)?.into_iter();
        triples.retain(|it| !is_doubtful(it) || positions.next().flatten().is_some());
        Ok(triples)
    }

    /// The triple that a member in the range of `form` stands for.
    pub(super) fn indexed_triple(&self, form: Form, member: &[u8]) -> Result<Triple> {
        let triple = member.get(1..).and_then(|it| Order::of(form).decode(it));
        let triple = triple.ok_or_else(|| self.damaged())?;
        Ok(Triple::new(triple.key(), self.stamps.stamped(triple.sink)))
    }

    /// The rows of a deleted list are counted until they have gone.
    pub(super) fn count_form(&self, form: Form) -> Result<usize> {
        let commands = self.shards_of(form).map(|it| self.count_rows(it, form));
        let counts = self.with_index(|| self.ask_all::<usize>(commands.clone()))?;
        Ok(counts.iter().sum())
    }

    pub(super) fn count_rows(&self, shard: usize, form: Form) -> Cmd {
        let (start, end) = self.bounds(form, None);
        let mut count = redis::cmd("ZLEXCOUNT");
        count.arg(self.keys.index(shard));
        count
            .arg(lexical(start, b'-'))
            .arg(lexical(end, b'+'))
            .take()
    }
}
