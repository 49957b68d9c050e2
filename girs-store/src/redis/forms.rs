//! The associative forms. Each shard indexes its own lists, in the script that changes them, from the first query on.

use std::ops::{Bound, Range};
use std::sync::atomic::Ordering;

use redis::Value as Reply;

use super::merge::lexical;
use super::{Redis, locked};
use crate::outside::Order;
use crate::outside::encoding::Bytes;
use crate::{Form, Result, Triple};

/// The most lists that one script indexes, while other clients wait.
const INDEXED_AT_ONCE: usize = 100;

/// The three orders share one set, each behind a letter.
pub(super) fn bounds(form: Form, after: Option<Triple>) -> (Bound<Bytes>, Bound<Bytes>) {
    let letter = Bytes::default().then(match Order::of(form) {
        Order::Source => b"S",
        Order::Link => b"L",
        Order::Sink => b"V",
    });
    let (start, end) = Order::range(form, after);
    (
        start.map(|it| letter.then(&it)),
        Bound::Excluded(letter.then(&end)),
    )
}

impl Redis {
    pub(super) fn shards_of(&self, form: Form) -> Range<usize> {
        let own = form.source.map(|source| self.keys.shard_of(source));
        own.map_or(0..self.shards(), |shard| shard..shard + 1)
    }

    pub(super) fn read_form(
        &self,
        form: Form,
        after: Option<Triple>,
        limit: usize,
        found: &mut Vec<Triple>,
    ) -> Result<()> {
        self.need_index()?;
        let (start, end) = bounds(form, after);
        for member in self.merged(
            self.shards_of(form).map(|it| self.keys.index(it)),
            start,
            end,
            limit,
        )? {
            found.push(self.indexed_triple(form, &member)?);
        }
        Ok(())
    }

    /// The triple that a member in the range of `form` stands for.
    pub(super) fn indexed_triple(&self, form: Form, member: &[u8]) -> Result<Triple> {
        let triple = member.get(1..).and_then(|it| Order::of(form).decode(it));
        triple.ok_or_else(|| self.damaged())
    }

    pub(super) fn count_form(&self, form: Form) -> Result<usize> {
        self.need_index()?;
        let (start, end) = bounds(form, None);
        let (start, end) = (lexical(start, b'-'), lexical(end, b'+'));
        let count = |shard| {
            redis::cmd("ZLEXCOUNT")
                .arg(self.keys.index(shard))
                .arg(&start)
                .arg(&end)
                .take()
        };
        Ok(self
            .ask_all::<usize>(self.shards_of(form).map(count))?
            .iter()
            .sum())
    }

    /// Any number of clients may do this at once, beside writers, and the next one takes over from one that died.
    pub(super) fn need_index(&self) -> Result<()> {
        if self.is_indexed.load(Ordering::Acquire) {
            return Ok(());
        }
        let _alone = locked(&self.indexing);
        let state = |verb, shard| {
            redis::cmd(verb)
                .arg(self.keys.state(shard))
                .arg("index")
                .take()
        };
        let states: Vec<Option<String>> =
            self.ask_all((0..self.shards()).map(|it| state("HGET", it)))?;
        let unready = (0..self.shards()).filter(|&shard| states[shard].as_deref() != Some("ready"));
        // From here on a write indexes its list, so the walk below can pass over a list that is made behind it.
        self.ask_all::<Reply>(
            unready
                .clone()
                .map(|it| state("HSETNX", it).arg("building").take()),
        )?;
        for shard in unready {
            self.each_page_of_keys(shard..shard + 1, INDEXED_AT_ONCE, |page| {
                self.ask::<Reply>(&self.operation("index", page)).map(drop)
            })?;
            self.ask::<Reply>(state("HSET", shard).arg("ready"))?;
        }
        self.is_indexed.store(true, Ordering::Release);
        Ok(())
    }
}
