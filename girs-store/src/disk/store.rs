//! [`Disk`] as a [`Store`].

use std::borrow::Cow;
use std::ops::Range;

use super::dictionary::utf8;
use super::list::List;
use super::tables::decode;
use super::{Disk, forms};
use crate::outside::{Dictionary, dictionary_methods, guess_variety};
use crate::rules::{self, Editor};
use crate::store::sealed::Sealed;
use crate::{
    Attribute, Block, Edge, Error, Form, Found, Index, Key, Node, Part, Place, Result, Store,
    Symbol, Triple, Value,
};

impl Sealed for Disk {}

impl Store for Disk {
    dictionary_methods!();

    fn count(&self, key: Key) -> Result<usize> {
        Ok(self.list(key)?.len())
    }

    fn first(&self, key: Key) -> Result<Option<Value>> {
        self.read(|tables| List::read(tables, key)?.get(tables, 0))
    }

    fn item(&self, key: Key, index: Index) -> Result<Option<Value>> {
        let (item, found) = self.item_or_first(self.look_up(key), index)?;
        Ok(item.filter(|_| found))
    }

    fn item_or_first(&self, found: Found, index: Index) -> Result<(Option<Value>, bool)> {
        let list = self.list(found.key)?;
        let position = self.locate(&list, index)?;
        let item = self.read(|tables| list.get(tables, position.unwrap_or(0)))?;
        Ok((item, position.is_some()))
    }

    fn all_items(&self, key: Key, mut visit: impl FnMut(Value) -> bool) -> Result<bool> {
        let list = self.list(key)?;
        let refused =
            self.read(|tables| list.scan(tables, 0..list.len(), false, &mut |item| !visit(item)))?;
        Ok(refused.is_none())
    }

    fn position(&self, key: Key, value: Value) -> Result<Option<usize>> {
        Ok(self
            .locate(&self.list(key)?, Index::of(value))?
            .map(|position| position + 1))
    }

    fn reaches(&self, key: Key, index: Index) -> Result<bool> {
        Ok(self.gap(&self.list(key)?, index)?.is_some())
    }

    fn append(&mut self, key: Key, value: Value) -> Result<bool> {
        self.write(key, Place::Append, value)
    }

    fn write(&mut self, key: Key, place: Place, value: Value) -> Result<bool> {
        rules::write(self, key, place, None, value)
    }

    fn write_block(&mut self, key: Key, place: Place, block: Block, value: Value) -> Result<bool> {
        rules::write(self, key, place, Some(block), value)
    }

    fn remove(&mut self, key: Key, index: Index) -> Result<Option<Value>> {
        let list = self.list(key)?;
        let Some(position) = self.locate(&list, index)? else {
            return Ok(None);
        };
        let value = self.take_item(list, position)?;
        if self.block_map().has_any_on(key) {
            self.block_map_mut(key).removed(key, position);
        }
        Ok(Some(value))
    }

    fn clear(&mut self, key: Key) -> Result<Option<Value>> {
        let list = self.list(key)?;
        let first = self.read(|tables| list.get(tables, 0))?;
        if first.is_some() {
            let all = 0..list.len();
            self.edit(list, all, List::clear)?;
            self.free_blocks(key);
        }
        Ok(first)
    }

    fn has_attributes(&self) -> Result<bool> {
        self.check_sound()
            .map(|()| self.counts.edges_with_attributes > 0)
    }

    fn edges(&self, key: Key) -> Result<Vec<Edge<'_>>> {
        let list = self.list(key)?;
        let items = self.live_items(&list, 0..list.len())?.into_iter();
        Ok(Vec::from_iter(
            items.map(|(sink, attributes)| Edge::fetched(sink, attributes)),
        ))
    }

    fn write_edge(
        &mut self,
        key: Key,
        place: Place,
        sink: Value,
        attributes: &[Attribute],
    ) -> Result<bool> {
        rules::write_edge(self, key, place, sink, attributes)
    }

    fn set_attribute(
        &mut self,
        key: Key,
        index: Index,
        name: Node,
        value: Option<Value>,
    ) -> Result<bool> {
        rules::set_attribute(self, key, index, name, value)
    }

    fn has_node(&self, node: Node) -> Result<bool> {
        Ok(node.number() as usize <= self.node_count()?
            && (self.counts.removed_nodes == 0 || !self.read(|tables| tables.is_removed(node))?))
    }

    fn removed_nodes(&self) -> Result<Vec<Node>> {
        self.read(|tables| tables.removed_nodes())
    }

    fn remove_nodes(&mut self, nodes: &[Node]) -> Result<()> {
        self.remove_all(nodes)
    }

    fn begin_savepoint(&mut self) -> Result<bool> {
        rules::begin_savepoint(self).map(|()| true)
    }

    fn end_savepoint(&mut self, keep: bool) -> Result<()> {
        rules::end_savepoint(self, keep)?;
        if !self.journal.is_open() {
            self.removed_names = Vec::new();
        }
        Ok(())
    }

    fn seq(&self, address: i64) -> Result<Value> {
        self.check_sound()?;
        rules::read_cell(self, address)
    }

    fn set_seq(&mut self, address: i64, value: Value) -> Result<()> {
        rules::write_cell(self, address, value)
    }

    fn batch_size(&self) -> usize {
        1 << 19
    }

    fn append_all(&mut self, triples: &[Triple], only_absent: bool) -> Result<usize> {
        self.append_sorted(triples, only_absent)
    }

    fn matching(
        &self,
        form: Form,
        after: Option<Triple>,
        limit: usize,
        found: &mut Vec<Triple>,
    ) -> Result<()> {
        found.clear();
        self.read(|tables| forms::read(tables, form, after, limit, found))
    }

    fn verify_storage(&self, report: &mut dyn FnMut(String)) -> Result<()> {
        self.report_faults(report)
    }

    fn estimate(&self, form: Form) -> Result<usize> {
        match form == Form::default() {
            true => self.triple_count(),
            false => self.read(|tables| forms::estimate(tables, form)),
        }
    }

    fn variety(&self, link: Option<Node>, part: Part) -> Result<usize> {
        guess_variety(self, link, part)
    }

    fn node_count(&self) -> Result<usize> {
        self.check_sound().map(|()| self.counts.nodes as usize)
    }

    fn triple_count(&self) -> Result<usize> {
        self.check_sound().map(|()| self.counts.triples as usize)
    }

    fn each_name<E: From<Error>>(
        &self,
        mut visit: impl FnMut(Node, &str) -> Result<(), E>,
    ) -> Result<(), E> {
        self.read(|tables| {
            for row in tables.dictionaries[Dictionary::Nodes as usize]
                .strings
                .all()?
            {
                let (node, name) = row?;
                if let Err(error) =
                    visit(decode(node.value(), |it| it.node())?, &utf8(name.value())?)
                {
                    return Ok(Err(error));
                }
            }
            Ok(Ok(()))
        })?
    }

    fn each_list<E: From<Error>>(
        &self,
        mut visit: impl FnMut(Key, &[Value]) -> Result<(), E>,
    ) -> Result<(), E> {
        let mut items = Vec::new();
        self.read(|tables| {
            for row in tables.lists.all()? {
                let (key, row) = row?;
                let list = List::decode(tables, decode(key.value(), |it| it.key())?, row.value())?;
                items.clear();
                list.scan(tables, 0..list.len(), false, &mut |item| {
                    items.push(item);
                    false
                })?;
                if let Err(error) = visit(list.key, &items) {
                    return Ok(Err(error));
                }
            }
            Ok(Ok(()))
        })?
    }

    fn each_block<E: From<Error>>(
        &self,
        mut visit: impl FnMut(Block, Key, Range<usize>) -> Result<(), E>,
    ) -> Result<(), E> {
        self.check_sound()?;
        (self.block_map().spans())
            .try_for_each(|(block, key, positions)| visit(block, key, positions))
    }
}
