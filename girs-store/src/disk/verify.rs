//! The check of a whole file: each page against its checksum, and then each table against the lists.
//!
//! Checksums find what changed after it was written. The rest finds what was written wrongly.

use std::collections::BTreeMap;

use ahash::RandomState;

use super::dictionary::utf8;
use super::list::{Items, List};
use super::tables::{Counts, Table, Tables, decode};
use super::trouble::{Attempt, Damage, Trouble};
use super::{Disk, forms};
use crate::outside::encoding;
use crate::outside::{Dictionary, Order};
use crate::{Key, Kind, Node, Result, Triple, Value};

impl Disk {
    /// Reads every page of the graph's tables, or of redb's too, and fails at the first that is damaged.
    pub(super) fn check_pages(&self, with_system: bool) -> Result<()> {
        self.read(|_| {
            let mut damaged = self.file.pages.damaged_data()?;
            if with_system {
                damaged.extend(self.file.pages.damaged_system()?);
            }
            (damaged.first()).map_or(Ok(()), |&(offset, _)| Err(Damage::Page(offset).into()))
        })
    }

    /// [`Store::verify_storage`](crate::Store::verify_storage).
    pub(super) fn report_faults(&self, report: &mut dyn FnMut(String)) -> Result<()> {
        self.read(|tables| {
            for (offset, _) in self.file.pages.damaged_system()? {
                let page = Damage::Page(offset);
                report(format!(
                    "{page}; it records free space, so the graph can still be read and copied"
                ));
            }
            let damaged = self.file.pages.damaged_data()?;
            for (offset, table) in &damaged {
                let page = Damage::Page(*offset);
                report(match table {
                    Some(table) => format!("{page}, in the table `{table}`"),
                    None => format!("{page}, in the list of tables"),
                });
            }
            if !damaged.is_empty() {
                return Err(Trouble::Damaged);
            }
            let mut check = Check { tables, report };
            for dictionary in Dictionary::BOTH {
                check.dictionary(dictionary, self.counts)?;
            }
            check.removed_nodes(self.counts)?;
            check.lists(self.counts)
        })
    }
}

/// A sum of hashes, which is the same for the same triples in any order. With it, an index that agrees with the lists
/// takes one pass in its own order, and only one that does not needs a look-up for each triple.
struct Fingerprint<'a>(&'a RandomState, u64);

impl Fingerprint<'_> {
    fn add(&mut self, triple: Triple) {
        let hash = self.0.hash_one(&*Order::Source.encode(triple));
        self.1 = self.1.wrapping_add(hash);
    }
}

struct Check<'a, 't> {
    tables: &'a Tables<'t>,
    report: &'a mut dyn FnMut(String),
}

impl Check<'_, '_> {
    /// Both directions must agree, and use only numbers that were given out.
    fn dictionary(&mut self, dictionary: Dictionary, counts: Counts) -> Attempt<()> {
        let both = &self.tables.dictionaries[dictionary as usize];
        let (what, count) = match dictionary {
            Dictionary::Nodes => ("node", counts.nodes),
            Dictionary::Texts => ("text", counts.texts),
        };
        for row in both.numbers.all()? {
            let (string, entry) = row?;
            let number = u32::from_be_bytes(decode(entry.value(), |it| it.array())?);
            let back = both.strings.get(entry.value())?;
            if !(1..=count).contains(&number) || back.is_none_or(|it| it.value() != string.value())
            {
                let string = utf8(string.value())?;
                (self.report)(format!(
                    "{string:?} leads to {what} {number}, which is not that {what}"
                ));
            }
        }
        // That names lead back to their nodes is so in every store, and is checked for them all.
        if dictionary == Dictionary::Texts {
            for number in 1..=count {
                if both.strings.get(&number.to_be_bytes())?.is_none() {
                    (self.report)(format!("text {number} is missing"));
                }
            }
        }
        Ok(())
    }

    fn removed_nodes(&mut self, counts: Counts) -> Attempt<()> {
        let (counted, marked) = (counts.removed_nodes, self.tables.removed_nodes()?.len());
        if counted as usize != marked {
            (self.report)(format!(
                "the count of removed nodes is {counted}, but {marked} are marked"
            ));
        }
        Ok(())
    }

    fn lists(&mut self, counts: Counts) -> Attempt<()> {
        let (tables, hasher) = (self.tables, RandomState::new());
        let (mut listed, mut link_sizes) = (Fingerprint(&hasher, 0), BTreeMap::new());
        let (mut long_items, mut long_sinks, mut with_attributes) = (0, 0, 0);
        each_list(tables, |list, sinks| {
            if let Items::Long(long) = &list.items {
                self.long_list(list.key, sinks, |kind| long.count(kind))?;
                long_items += list.len();
                long_sinks += sinks.len();
            }
            with_attributes += list.count_with_attributes(tables)?;
            (sinks.keys()).for_each(|&sink| listed.add(Triple::new(list.key, sink)));
            *link_sizes.entry(list.key.link).or_default() += sinks.len() as u64;
            Ok(())
        })?;
        let counted = counts.edges_with_attributes;
        if counted != with_attributes as u64 {
            (self.report)(format!(
                "the count of edges with attributes is {counted}, but the lists hold {with_attributes}"
            ));
        }
        self.row_count("long_items", &tables.long_items, long_items)?;
        self.row_count("long_sinks", &tables.long_sinks, long_sinks)?;

        let reverse = tables.reverse()?;
        self.index("by_link", &reverse.by_link, Order::Link, &listed)?;
        self.index("by_sink", &reverse.by_sink, Order::Sink, &listed)?;
        self.link_sizes(&reverse.link_sizes, link_sizes)
    }

    fn long_list(
        &mut self,
        key: Key,
        sinks: &Sinks,
        counted: impl Fn(Kind) -> usize,
    ) -> Attempt<()> {
        let mut of_kind = [0; 3];
        for (&sink, &times) in sinks {
            of_kind[sink.kind() as usize] += times;
            let stored = (self.tables.long_sinks).count(&encoding::key(key).value(sink))?;
            if stored != times {
                let triple = self.shown(Triple::new(key, sink))?;
                (self.report)(format!(
                    "`long_sinks` counts {stored} of {triple}, but the list has {times}"
                ));
            }
        }
        let kinds = [Kind::Node, Kind::Number, Kind::Text];
        if (kinds.iter()).any(|&kind| counted(kind) as u64 != of_kind[kind as usize]) {
            let (source, link) = (self.name(key.source)?, self.name(key.link)?);
            (self.report)(format!(
                "the list `{source} {link}` miscounts its nodes, numbers and texts"
            ));
        }
        Ok(())
    }

    fn row_count(&mut self, name: &str, table: &Table<'_>, expected: usize) -> Attempt<()> {
        let rows = (table.all()?).try_fold(0, |rows, row| row.map(|_| rows + 1))?;
        if rows != expected {
            (self.report)(format!(
                "`{name}` has {rows} rows, but the lists need {expected}"
            ));
        }
        Ok(())
    }

    fn index(
        &mut self,
        name: &str,
        index: &Table<'_, ()>,
        order: Order,
        listed: &Fingerprint<'_>,
    ) -> Attempt<()> {
        let (tables, mut indexed) = (self.tables, Fingerprint(listed.0, 0));
        let triples = || -> Attempt<_> {
            let rows = index.all()?;
            Ok(rows.map(move |row| forms::triple(tables, order, row?.0.value())))
        };
        triples()?.try_for_each(|triple| triple.map(|it| indexed.add(it)))?;
        if indexed.1 == listed.1 {
            return Ok(());
        }
        each_list(tables, |list, sinks| {
            for triple in sinks.keys().map(|&sink| Triple::new(list.key, sink)) {
                if index.get(&order.encode(triple))?.is_none() {
                    let triple = self.shown(triple)?;
                    (self.report)(format!("the index `{name}` lacks {triple}"));
                }
            }
            Ok(())
        })?;
        for triple in triples()? {
            let triple = triple?;
            if !List::read(tables, triple.key())?.holds(tables, triple.sink)? {
                let triple = self.shown(triple)?;
                (self.report)(format!(
                    "the index `{name}` has {triple}, which is on no list"
                ));
            }
        }
        Ok(())
    }

    fn link_sizes(&mut self, table: &Table<'_>, mut sizes: BTreeMap<Node, u64>) -> Attempt<()> {
        for row in table.all()? {
            let link = decode(row?.0.value(), |it| it.node())?;
            sizes.entry(link).or_default();
        }
        for (link, size) in sizes {
            let stored = table.count(&encoding::Bytes::default().node(link))?;
            if stored != size {
                let link = self.name(link)?;
                (self.report)(format!(
                    "`link_sizes` counts {stored} triples of `{link}`, but the lists have {size}"
                ));
            }
        }
        Ok(())
    }

    fn string(&self, dictionary: Dictionary, number: u32) -> Attempt<Option<String>> {
        let strings = &self.tables.dictionaries[dictionary as usize].strings;
        let row = strings.get(&number.to_be_bytes())?;
        row.map(|row| utf8(row.value())).transpose()
    }

    fn name(&self, node: Node) -> Attempt<String> {
        let name = self.string(Dictionary::Nodes, node.number())?;
        Ok(name.unwrap_or_else(|| format!("${}", node.number())))
    }

    fn shown(&self, Triple { source, link, sink }: Triple) -> Attempt<String> {
        let sink = match (sink.as_node(), Dictionary::entry(sink), sink.as_int()) {
            (Some(node), ..) => self.name(node)?,
            (_, Some((texts, number)), _) => {
                format!("{:?}", self.string(texts, number)?.unwrap_or_default())
            }
            (.., Some(integer)) => integer.to_string(),
            _ => format!("{:?}", sink.as_float().unwrap_or_default()),
        };
        let (source, link) = (self.name(source)?, self.name(link)?);
        Ok(format!("`{source} {link} {sink}`"))
    }
}

/// The different items of a list, and how often it holds each.
type Sinks = BTreeMap<Value, u64>;

fn each_list(
    tables: &Tables<'_>,
    mut visit: impl FnMut(&List, &Sinks) -> Attempt<()>,
) -> Attempt<()> {
    for row in tables.lists.all()? {
        let (key, row) = row?;
        let list = List::decode(tables, decode(key.value(), |it| it.key())?, row.value())?;
        let mut sinks = Sinks::new();
        list.scan(tables, 0..list.len(), false, &mut |item| {
            *sinks.entry(item).or_default() += 1;
            false
        })?;
        visit(&list, &sinks)?;
    }
    Ok(())
}
