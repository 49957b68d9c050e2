//! One range of a sorted set that is spread over shards.

use std::ops::Bound;

use super::Redis;
use crate::Result;
use crate::outside::encoding::Bytes;

/// A bound as `ZRANGEBYLEX` takes it.
pub(super) fn lexical(bound: Bound<Bytes>, open: u8) -> Vec<u8> {
    match bound {
        Bound::Included(bytes) => [b"[", &*bytes].concat(),
        Bound::Excluded(bytes) => [b"(", &*bytes].concat(),
        Bound::Unbounded => vec![open],
    }
}

impl Redis {
    /// The first `limit` members of all of `sets` between the bounds, in order.
    pub(super) fn merged(
        &self,
        sets: impl IntoIterator<Item = String>,
        start: Bound<Bytes>,
        end: Bound<Bytes>,
        limit: usize,
    ) -> Result<Vec<Vec<u8>>> {
        let (start, end, limit) = (
            lexical(start, b'-'),
            lexical(end, b'+'),
            limit.min(u32::MAX as usize),
        );
        let mut unfinished: Vec<_> = sets.into_iter().map(|set| (set, start.clone())).collect();
        // A little over an even share, which is usually enough. A set that has more is asked again, for twice that.
        let mut share = limit / unfinished.len() * 5 / 4 + 8;
        let mut members: Vec<Vec<u8>> = Vec::new();
        while !unfinished.is_empty() && limit > 0 {
            share = share.min(limit);
            let pages: Vec<Vec<Vec<u8>>> = self.ask_all(unfinished.iter().map(|(set, from)| {
                redis::cmd("ZRANGEBYLEX")
                    .arg(set)
                    .arg(from)
                    .arg(&end)
                    .arg("LIMIT")
                    .arg(0)
                    .arg(share)
                    .take()
            }))?;
            for ((_, from), page) in unfinished.iter_mut().zip(pages) {
                *from = page
                    .get(share - 1)
                    .map_or(Vec::new(), |last| [b"(", &last[..]].concat());
                members.extend(page);
            }
            members.sort();
            members.truncate(limit);
            let may_have_earlier =
                |last: &[u8]| members.get(limit - 1).is_none_or(|it| last < it.as_slice());
            unfinished.retain(|(_, from)| from.get(1..).is_some_and(may_have_earlier));
            share *= 2;
        }
        Ok(members)
    }
}
