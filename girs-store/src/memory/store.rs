//! [`Memory`] as a [`Store`].

use std::borrow::Cow;
use std::ops::Range;

use super::Memory;
use crate::rules::{self, Editor};
use crate::store::sealed::Sealed;
use crate::{
    Attribute, Block, Edge, Error, Form, Found, Index, Key, Node, Part, Place, Result, Store,
    Symbol, Triple, Value,
};

impl Sealed for Memory {}

// Only finds are inlined. A write is long enough to hide a call, and would swell a long macro body.
impl Store for Memory {
    #[inline]
    fn new_node(&mut self) -> Result<Node> {
        self.check_room(self.symbols.nodes.count(), Self::MAX_NODES, "nodes")?;
        Ok(self.symbols.nodes.add())
    }

    #[inline]
    fn define(&mut self, name: &str) -> Result<Node> {
        self.define_probed(name, self.symbols.nodes.probe(name))
    }

    fn node(&self, name: &str) -> Result<Option<Node>> {
        Ok(self.symbols.nodes.find(name))
    }

    fn name(&self, node: Node) -> Result<Option<Cow<'_, str>>> {
        Ok(self.name_of(node).map(Cow::Borrowed))
    }

    fn intern(&mut self, text: &str) -> Result<Value> {
        let before = self.symbols.texts.count();
        let value = self.symbols.texts.intern(text)?;
        if self.symbols.texts.count() > before {
            self.journal.note_text(value);
        }
        Ok(value)
    }

    #[inline]
    fn find_text(&self, text: &str) -> Result<Option<Value>> {
        Ok(self.symbols.texts.find(text))
    }

    fn text(&self, value: Value) -> Result<Option<Cow<'_, str>>> {
        Ok(self.text_of(value).map(Cow::Borrowed))
    }

    #[inline]
    fn count(&self, key: Key) -> Result<usize> {
        Ok(self.view(key).len())
    }

    #[inline(always)]
    fn first(&self, key: Key) -> Result<Option<Value>> {
        Ok(self.first_of(self.table.get(key)))
    }

    #[inline(always)]
    fn item(&self, key: Key, index: Index) -> Result<Option<Value>> {
        let (item, found) = self.item_or_first_of(self.table.get(key), index);
        Ok(item.filter(|_| found))
    }

    #[inline(always)]
    fn look_up(&self, key: Key) -> Found {
        Found {
            key,
            list: self.table.get(key),
        }
    }

    #[inline(always)]
    fn item_or_first(
        &self,
        Found { list, .. }: Found,
        index: Index,
    ) -> Result<(Option<Value>, bool)> {
        Ok(self.item_or_first_of(list, index))
    }

    #[inline]
    fn all_items(&self, key: Key, visit: impl FnMut(Value) -> bool) -> Result<bool> {
        Ok(self.items(key).all(visit))
    }

    fn position(&self, key: Key, value: Value) -> Result<Option<usize>> {
        Ok(self
            .view(key)
            .locate(Index::of(value), &self.symbols)
            .map(|position| position + 1))
    }

    fn reaches(&self, key: Key, index: Index) -> Result<bool> {
        Ok(self.view(key).gap(index, &self.symbols).is_some())
    }

    fn append(&mut self, key: Key, value: Value) -> Result<bool> {
        self.check_triple(key, value)?;
        self.check_triple_room()?;
        Ok(self.push(key, value))
    }

    fn write(&mut self, key: Key, place: Place, value: Value) -> Result<bool> {
        match place {
            Place::Append => self.append(key, value),
            Place::Replace => self.replace(key, value),
            _ => rules::write(self, key, place, None, value),
        }
    }

    fn write_block(&mut self, key: Key, place: Place, block: Block, value: Value) -> Result<bool> {
        rules::write(self, key, place, Some(block), value)
    }

    fn remove(&mut self, key: Key, index: Index) -> Result<Option<Value>> {
        let list = self.table.get(key);
        let position = self.lists.view(list).locate(index, &self.symbols);
        Ok(position.map(|position| self.remove_item(key, list, position)))
    }

    /// Only the `Ok` is inlined, so that the item comes back in registers.
    #[inline]
    fn clear(&mut self, key: Key) -> Result<Option<Value>> {
        Ok(self.remove_list(key))
    }

    fn has_attributes(&self) -> Result<bool> {
        Ok(!self.symbols.attributes.is_empty())
    }

    fn edges(&self, key: Key) -> Result<Vec<Edge<'_>>> {
        Ok(self.edges_of(Some(key)).collect())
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
        Ok(self.symbols.nodes.check(node.number()).is_ok())
    }

    fn removed_nodes(&self) -> Result<Vec<Node>> {
        Ok(self.removed().collect())
    }

    fn remove_nodes(&mut self, nodes: &[Node]) -> Result<()> {
        rules::unlink(self, nodes)?;
        for &node in nodes {
            if self.has_node(node)? {
                self.symbols.nodes.remove(node);
                self.journal.note_removed(node);
            }
        }
        if !self.journal.is_open() {
            self.symbols.nodes.tidy(false);
        }
        Ok(())
    }

    #[inline]
    fn begin_savepoint(&mut self) -> Result<bool> {
        rules::begin_savepoint(self).map(|()| true)
    }

    #[inline]
    fn end_savepoint(&mut self, keep: bool) -> Result<()> {
        rules::end_savepoint(self, keep)?;
        if !self.journal.is_open() {
            self.symbols.nodes.tidy(false);
        }
        Ok(())
    }

    fn seq(&self, address: i64) -> Result<Value> {
        rules::read_cell(self, address)
    }

    fn set_seq(&mut self, address: i64, value: Value) -> Result<()> {
        rules::write_cell(self, address, value)
    }

    #[inline]
    fn as_memory(&self) -> Option<&Memory> {
        Some(self)
    }

    #[inline]
    fn as_memory_mut(&mut self) -> Option<&mut Memory> {
        Some(self)
    }

    /// With a fixed size, each symbol is made at once, so that a full memory is reported where it filled.
    fn batch_size(&self) -> usize {
        if self.size.is_some() { 1 } else { 1024 }
    }

    fn make_all(&mut self, symbols: &[Symbol<'_>]) -> Result<Vec<Value>> {
        self.make_overlapped(symbols)
    }

    #[inline(always)]
    fn matching(
        &self,
        form: Form,
        after: Option<Triple>,
        limit: usize,
        found: &mut Vec<Triple>,
    ) -> Result<()> {
        self.read_form(form, after, limit, found);
        Ok(())
    }

    fn estimate(&self, form: Form) -> Result<usize> {
        Ok(self.estimate_form(form))
    }

    fn variety(&self, link: Option<Node>, part: Part) -> Result<usize> {
        Ok(self.count_values(link, part))
    }

    fn node_count(&self) -> Result<usize> {
        Ok(self.symbols.nodes.count())
    }

    fn triple_count(&self) -> Result<usize> {
        Ok(self.triples)
    }

    fn first_of_all(&self, keys: &[Key]) -> Result<Vec<Option<Value>>> {
        let mut found = Vec::with_capacity(keys.len());
        self.first_of_each(keys.iter().copied().map(Some), |first| found.push(first));
        Ok(found)
    }

    fn each_name<E: From<Error>>(
        &self,
        mut visit: impl FnMut(Node, &str) -> Result<(), E>,
    ) -> Result<(), E> {
        self.names().try_for_each(|(node, name)| visit(node, name))
    }

    fn each_list<E: From<Error>>(
        &self,
        mut visit: impl FnMut(Key, &[Value]) -> Result<(), E>,
    ) -> Result<(), E> {
        let mut values = Vec::new();
        self.lists().try_for_each(|(key, items)| {
            values.clear();
            values.extend(items);
            visit(key, &values)
        })
    }

    fn each_block<E: From<Error>>(
        &self,
        mut visit: impl FnMut(Block, Key, Range<usize>) -> Result<(), E>,
    ) -> Result<(), E> {
        self.blocks()
            .try_for_each(|(block, key, positions)| visit(block, key, positions))
    }
}
