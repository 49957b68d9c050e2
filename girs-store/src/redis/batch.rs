//! Many forms at once, as a join asks for them.
//!
//! A command costs the server as much as a dozen members of its reply. So where the ranges of several forms lie close
//! together in the index, one command reads the whole span, and the client picks out what each form matches.

use redis::Cmd;

use super::Redis;
use super::merge::lexical;
use crate::{Form, Result, Triple};

/// The most ranges in one span.
const RANGES_IN_A_SPAN: usize = 128;
/// A span is read whole if it has at most this many members for each of its ranges.
const MEMBERS_FOR_A_COMMAND: usize = 12;

/// The members of one shard's index that one form matches.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
struct Range<'a> {
    shard: usize,
    /// The bounds, as `ZRANGEBYLEX` takes them: a mark, and then bytes. The start is included, and the end is not.
    start: &'a [u8],
    end: &'a [u8],
    /// The form's position in the batch.
    form: usize,
}

impl Redis {
    /// [`Store::matching_each`](crate::Store::matching_each).
    pub(super) fn read_forms(&self, forms: &[Form], limit: usize) -> Result<Vec<Vec<Triple>>> {
        let mut pages = self.with_index(|| self.read_rows(forms, limit))?;
        let deleted = self.lists_being_deleted();
        for (&form, page) in forms.iter().zip(&mut pages) {
            if page.iter().any(|it| deleted.contains(&it.key())) {
                page.clear();
                self.read_form(form, None, limit, page)?;
            }
        }
        Ok(pages)
    }

    fn read_rows(&self, forms: &[Form], limit: usize) -> Result<Vec<Vec<Triple>>> {
        let all_bounds = forms.iter().map(|&form| self.bounds(form, None));
        let all_bounds =
            Vec::from_iter(all_bounds.map(|it| (lexical(it.0, b'-'), lexical(it.1, b'+'))));
        let mut ranges = Vec::new();
        for (form, (start, end)) in all_bounds.iter().enumerate() {
            ranges.extend(self.shards_of(forms[form]).map(|shard| Range {
                shard,
                start,
                end,
                form,
            }));
        }
        ranges.sort_unstable();
        let spans = self.dense_spans(&ranges)?;
        let pages: Vec<Vec<Vec<u8>>> = self.ask_all(spans.iter().map(|span| {
            let mut read = self.on_span("ZRANGEBYLEX", span);
            if span.len() == 1 {
                read.arg("LIMIT").arg(0).arg(limit.min(u32::MAX as usize));
            }
            read
        }))?;

        let mut members: Vec<Vec<&[u8]>> = vec![Vec::new(); forms.len()];
        for (span, page) in spans.iter().zip(&pages) {
            for range in *span {
                let first = page.partition_point(|it| it[..] < range.start[1..]);
                let own = page[first..].iter().map(Vec::as_slice).take(limit);
                members[range.form].extend(own.take_while(|&it| it < &range.end[1..]));
            }
        }
        let first_page = |(&form, mut members): (&Form, Vec<&[u8]>)| {
            members.sort_unstable();
            let first = members.into_iter().take(limit);
            first.map(|it| self.indexed_triple(form, it)).collect()
        };
        forms.iter().zip(members).map(first_page).collect()
    }

    /// Groups sorted ranges into the spans that are worth reading whole. Any other range is a span by itself.
    fn dense_spans<'a>(&self, ranges: &'a [Range<'a>]) -> Result<Vec<&'a [Range<'a>]>> {
        let (mut spans, candidates): (Vec<_>, Vec<_>) = ranges
            .chunk_by(|a, b| a.shard == b.shard)
            .flat_map(|it| it.chunks(RANGES_IN_A_SPAN))
            .partition(|span| span.len() == 1);
        let sizes: Vec<usize> =
            self.ask_all(candidates.iter().map(|it| self.on_span("ZLEXCOUNT", it)))?;
        for (span, size) in candidates.into_iter().zip(sizes) {
            match size {
                0 => {}
                _ if size <= span.len() * MEMBERS_FOR_A_COMMAND => spans.push(span),
                _ => spans.extend(span.chunks(1)),
            }
        }
        Ok(spans)
    }

    fn on_span(&self, verb: &str, span: &[Range<'_>]) -> Cmd {
        let mut command = Cmd::with_capacity(7, 112);
        command.arg(verb).arg(self.keys.index(span[0].shard));
        command.arg(span[0].start);
        command.arg(span.iter().map(|it| it.end).max());
        command
    }
}
