//! Checking the lists against their counts, their directories and the index.

use std::collections::BTreeSet;

use ahash::AHashMap;

use super::{Faults, PAGE};
use crate::outside::Order;
use crate::outside::encoding;
use crate::redis::forms::letter;
use crate::redis::keys::{ATTRIBUTES_MARK, LIST_MARK};
use crate::redis::sweep::Scan;
use crate::redis::{Redis, locked};
use crate::{Form, Key, Result, Triple, Value};

/// A longer list is always in the index, as `rows.lua` has it.
const LONG: usize = 1000;

/// What a shard's lists add up to.
#[derive(Default)]
struct Totals {
    triples: usize,
    rows: usize,
    repeated: usize,
}

pub(super) fn list_name(key: Key) -> String {
    let (source, link) = (key.source.number(), key.link.number());
    format!("the list of node {source} and link {link}")
}

impl Redis {
    pub(super) fn verify_lists(&self, shard: usize, faults: &mut Faults) -> Result<()> {
        let deleting = locked(&self.link).1.shards[shard].deleting;
        let (mut totals, mut has_met_deleting) = (Totals::default(), false);
        self.each_page_of_keys(shard..shard + 1, PAGE, |page| {
            let read = |&key: &Key| self.on_list("LRANGE", key).arg(0).arg(-1).take();
            let mut lists = Vec::new();
            for (&key, items) in page
                .iter()
                .zip(self.ask_all::<Vec<Vec<u8>>>(page.iter().map(read))?)
            {
                let name = list_name(key);
                match self.values(items) {
                    _ if self.keys.shard_of(key.source) != shard => faults.insert(format!(
                        "{name} is in the directory of shard {shard}, which is not its own"
                    )),
                    Err(_) => faults.insert(format!("{name} has an item that is no value")),
                    Ok(items) if items.is_empty() => {
                        faults.insert(format!("{name} is in the directory, and does not exist"))
                    }
                    Ok(items) => {
                        totals.triples += items.len();
                        lists.push((key, items));
                        continue;
                    }
                };
            }
            self.verify_strings(shard, &lists, faults)?;
            if let Some((_, items)) = lists.iter_mut().find(|it| Some(it.0) == deleting) {
                items.extend(self.deleted_items(shard)?);
                has_met_deleting = true;
            }
            self.verify_rows(shard, &lists, &mut totals, faults)
        })?;
        if let Some(key) = deleting.filter(|_| !has_met_deleting) {
            self.verify_rows(
                shard,
                &[(key, self.deleted_items(shard)?)],
                &mut totals,
                faults,
            )?;
        }

        let triples: Option<i64> = self.ask(self.on_state("HGET", shard).arg("triples"))?;
        let rows: i64 = self.ask(redis::cmd("ZCARD").arg(self.keys.index(shard)))?;
        let mut repeated = BTreeSet::new();
        self.each_page_of_hash(&self.keys.state(shard), |fields| {
            let is_triple = |it: &Vec<u8>| Order::Source.decode(it).is_some();
            repeated.extend(fields.into_iter().map(|it| it.0).filter(is_triple));
            Ok(())
        })?;
        for (what, stored, expected) in [
            ("triples", triples.unwrap_or(0), totals.triples),
            ("index rows", rows, totals.rows),
            ("repeated items", repeated.len() as i64, totals.repeated),
        ] {
            if stored != expected as i64 {
                faults.insert(format!(
                    "shard {shard} counts {stored} {what}, and its lists have {expected}"
                ));
            }
        }
        Ok(())
    }

    fn deleted_items(&self, shard: usize) -> Result<Vec<Value>> {
        let deleted = self.keys.deleted(shard);
        self.values(self.ask(redis::cmd("LRANGE").arg(deleted).arg(0).arg(-1))?)
    }

    /// Checks that each list which is in the index, or must be, is there whole.
    fn verify_rows(
        &self,
        shard: usize,
        lists: &[(Key, Vec<Value>)],
        totals: &mut Totals,
        faults: &mut Faults,
    ) -> Result<()> {
        let (index, is_ready) = (
            self.keys.index(shard),
            locked(&self.link).1.shards[shard].is_indexed,
        );
        let row_counts: Vec<usize> = self.ask_all(lists.iter().map(|(key, _)| {
            let (source, link) = (Some(key.source), Some(key.link));
            self.count_rows(
                shard,
                Form {
                    source,
                    link,
                    sink: None,
                },
            )
        }))?;
        let mut occurrences: AHashMap<Triple, usize> = AHashMap::new();
        for ((key, items), rows) in lists.iter().zip(row_counts) {
            if is_ready || items.len() > LONG || rows > 0 {
                for &item in items {
                    *occurrences.entry(Triple::new(*key, item)).or_default() += 1;
                }
            }
        }
        totals.rows += 3 * occurrences.len();
        totals.repeated += occurrences.values().filter(|&&it| it > 1).count();
        for page in Vec::from_iter(occurrences).chunks(PAGE) {
            let (mut rows, mut repeats) = (redis::cmd("ZMSCORE"), self.on_state("HMGET", shard));
            rows.arg(&index);
            for &(triple, _) in page {
                for order in [Order::Source, Order::Link, Order::Sink] {
                    rows.arg(&*letter(order).then(&order.encode(triple)));
                }
                repeats.arg(&*Order::Source.encode(triple));
            }
            let rows: Vec<Option<f64>> = self.ask(&rows)?;
            let repeats: Vec<Option<usize>> = self.ask(&repeats)?;
            for ((&(triple, count), rows), repeats) in page.iter().zip(rows.chunks(3)).zip(repeats)
            {
                if rows != [Some(0.0); 3] || repeats.unwrap_or(0) != count - 1 {
                    faults.insert(format!(
                        "the index disagrees with {}",
                        list_name(triple.key())
                    ));
                }
            }
        }
        Ok(())
    }

    /// Looks through the servers' keys for lists that no directory has, and checks the attribute lists that it meets.
    pub(super) fn verify_directories(&self, faults: &mut Faults) -> Result<()> {
        let mut scan = Scan::start(&mut locked(&self.link).0)?;
        let mut next_page = || scan.next_page(&mut locked(&self.link).0);
        while let Some(found) = next_page()? {
            let marked =
                |mark| Vec::from_iter(found.iter().filter_map(|it| self.keys.list_named(it, mark)));
            self.verify_attributes(&marked(ATTRIBUTES_MARK), faults)?;
            let lists = marked(LIST_MARK);
            let scores: Vec<Option<f64>> = self.ask_all(lists.iter().map(|&(shard, key)| {
                let directory = self.keys.directory(shard);
                redis::cmd("ZSCORE")
                    .arg(directory)
                    .arg(&*encoding::key(key))
                    .take()
            }))?;
            for (&(_, key), _) in lists.iter().zip(scores).filter(|it| it.1.is_none()) {
                faults.insert(format!("{} is not in the directory", list_name(key)));
            }
        }
        Ok(())
    }
}
