//! The associative forms, each as one range of one order.

use std::ops::Bound;

use super::list::{Items, List};
use super::tables::{Table, Tables, decode};
use super::trouble::{Attempt, Trouble};
use crate::outside::Order;
use crate::outside::encoding::{self, Bytes};
use crate::{Form, Key, Triple};

/// A B-tree cannot count a range without reading it, so an estimate stops here.
const MOST_COUNTED: usize = 512;

/// Adds triples to `found` until it has `limit`.
pub(super) fn read(
    tables: &Tables<'_>,
    form: Form,
    after: Option<Triple>,
    limit: usize,
    found: &mut Vec<Triple>,
) -> Attempt<()> {
    if form.sink.is_some_and(|sink| tables.stamps.is_foreign(sink)) {
        return Ok(());
    }
    match (Order::of(form), form.source, form.link) {
        (Order::Link, ..) => read_rows(
            tables,
            &tables.reverse()?.by_link,
            form,
            after,
            limit,
            found,
        ),
        (Order::Sink, ..) => read_rows(
            tables,
            &tables.reverse()?.by_sink,
            form,
            after,
            limit,
            found,
        ),
        (_, Some(source), Some(link)) => {
            let list = List::read(tables, Key::new(source, link))?;
            read_list(tables, list, form, after, limit, found)
        }
        _ => {
            let (start, end) = Order::range(form, None);
            let start = after.map_or(start, |after| Bound::Included(encoding::key(after.key())));
            let mut rows =
                (tables.lists).range(start.as_ref().map(|it| &**it), Bound::Excluded(&end))?;
            while found.len() < limit
                && let Some((key, row)) = rows.next().transpose()?
            {
                let list = List::decode(tables, decode(key.value(), |it| it.key())?, row.value())?;
                let after = after.filter(|after| after.key() == list.key);
                read_list(tables, list, form, after, limit, found)?;
            }
            Ok(())
        }
    }
}

fn read_list(
    tables: &Tables<'_>,
    List { key, items, .. }: List,
    Form { sink, .. }: Form,
    after: Option<Triple>,
    limit: usize,
    found: &mut Vec<Triple>,
) -> Attempt<()> {
    let Items::Short(mut items) = items else {
        let (source, link) = (Some(key.source), Some(key.link));
        return read_rows(
            tables,
            &tables.long_sinks,
            Form { source, link, sink },
            after,
            limit,
            found,
        );
    };
    items.retain(|&item| sink.is_none_or(|it| it == item) && after.is_none_or(|it| it.sink < item));
    items.sort_unstable();
    items.dedup();
    items.truncate(limit - found.len());
    found.extend(items.into_iter().map(|sink| Triple::new(key, sink)));
    Ok(())
}

/// From a table whose keys are whole triples.
fn read_rows<V: redb::Value>(
    tables: &Tables<'_>,
    table: &Table<'_, V>,
    form: Form,
    after: Option<Triple>,
    limit: usize,
    found: &mut Vec<Triple>,
) -> Attempt<()> {
    let (start, end) = Order::range(form, after);
    let rows = table.range(start.as_ref().map(|it| &**it), Bound::Excluded(&end))?;
    for row in rows.take(limit - found.len()) {
        found.push(triple(tables, Order::of(form), row?.0.value())?);
    }
    Ok(())
}

/// The triple that a row of `order` has as its key.
pub(super) fn triple(tables: &Tables<'_>, order: Order, key: &[u8]) -> Attempt<Triple> {
    let triple = order.decode(key).ok_or(Trouble::Damaged)?;
    Ok(Triple::new(
        triple.key(),
        tables.stamps.stamped(triple.sink),
    ))
}

/// For a form with some part known.
pub(super) fn estimate(tables: &Tables<'_>, form: Form) -> Attempt<usize> {
    match (form.source, form.link, form.sink) {
        (Some(source), Some(link), None) => Ok(List::read(tables, Key::new(source, link))?.len()),
        (None, Some(link), None) => {
            Ok((tables.reverse()?.link_sizes).count(&Bytes::default().node(link))? as usize)
        }
        _ => {
            let mut found = Vec::new();
            read(tables, form, None, MOST_COUNTED, &mut found)?;
            Ok(found.len())
        }
    }
}
