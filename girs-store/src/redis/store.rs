//! [`Redis`] as a [`Store`].

use std::borrow::Cow;
use std::ops::Range;

use super::Redis;
use crate::outside::{Dictionary, dictionary_methods, encoding, guess_variety};
use crate::store::sealed::Sealed;
use crate::{
    Attribute, BackendErrorKind, Block, Edge, Error, Form, Found, Index, Key, Node, Part, Place,
    Result, Store, Symbol, Triple, Value,
};

fn no_seq() -> Error {
    BackendErrorKind::Unsupported
        .error("a graph on Redis has no SEQ blocks; one in memory or on disk has")
}

impl Sealed for Redis {}

impl Store for Redis {
    dictionary_methods!();

    fn count(&self, key: Key) -> Result<usize> {
        self.ask(&self.on_list("LLEN", key))
    }

    fn first(&self, key: Key) -> Result<Option<Value>> {
        self.value(self.ask(self.on_list("LINDEX", key).arg(0))?)
    }

    fn item(&self, key: Key, index: Index) -> Result<Option<Value>> {
        let (item, found) = self.searched("item", key, index)?;
        Ok(item.filter(|_| found))
    }

    fn item_or_first(&self, found: Found, index: Index) -> Result<(Option<Value>, bool)> {
        self.searched("item", found.key, index)
    }

    fn all_items(&self, key: Key, visit: impl FnMut(Value) -> bool) -> Result<bool> {
        Ok(self.items(key)?.into_iter().all(visit))
    }

    fn position(&self, key: Key, value: Value) -> Result<Option<usize>> {
        let value = encoding::value(self.own(value));
        let position: Option<usize> = self.ask(self.on_list("LPOS", key).arg(&*value))?;
        Ok(position.map(|it| it + 1))
    }

    fn reaches(&self, key: Key, index: Index) -> Result<bool> {
        Ok(self.searched("reaches", key, index)?.1)
    }

    fn append(&mut self, key: Key, value: Value) -> Result<bool> {
        self.put(key, Place::Append, value, &[])
    }

    fn write(&mut self, key: Key, place: Place, value: Value) -> Result<bool> {
        self.put(key, place, value, &[])
    }

    fn write_block(&mut self, _: Key, _: Place, _: Block, _: Value) -> Result<bool> {
        Err(no_seq())
    }

    fn remove(&mut self, key: Key, index: Index) -> Result<Option<Value>> {
        self.take(key, Some(index))
    }

    fn clear(&mut self, key: Key) -> Result<Option<Value>> {
        self.take(key, None)
    }

    fn has_attributes(&self) -> Result<bool> {
        Ok(self.state_fields("attributes")?.contains(&1))
    }

    fn edges(&self, key: Key) -> Result<Vec<Edge<'_>>> {
        self.decode_edges(self.ask(&self.reading_edges(key))?)
    }

    fn write_edge(
        &mut self,
        key: Key,
        place: Place,
        sink: Value,
        attributes: &[Attribute],
    ) -> Result<bool> {
        self.put(key, place, sink, attributes)
    }

    fn set_attribute(
        &mut self,
        key: Key,
        index: Index,
        name: Node,
        value: Option<Value>,
    ) -> Result<bool> {
        self.change_attribute(key, index, name, value)
    }

    fn has_node(&self, node: Node) -> Result<bool> {
        self.is_living(node)
    }

    fn removed_nodes(&self) -> Result<Vec<Node>> {
        self.all_removed()
    }

    fn remove_nodes(&mut self, nodes: &[Node]) -> Result<()> {
        self.remove_all(nodes)
    }

    fn seq(&self, _: i64) -> Result<Value> {
        Err(no_seq())
    }

    fn set_seq(&mut self, _: i64, _: Value) -> Result<()> {
        Err(no_seq())
    }

    fn is_remote(&self) -> bool {
        true
    }

    fn batch_size(&self) -> usize {
        1 << 16
    }

    fn append_all(&mut self, triples: &[Triple], only_absent: bool) -> Result<usize> {
        self.load(triples, only_absent)
    }

    fn first_of_all(&self, keys: &[Key]) -> Result<Vec<Option<Value>>> {
        let finds = keys
            .iter()
            .map(|&key| self.on_list("LINDEX", key).arg(0).take());
        self.ask_all(finds)?
            .into_iter()
            .map(|it| self.value(it))
            .collect()
    }

    fn matching(
        &self,
        form: Form,
        after: Option<Triple>,
        limit: usize,
        found: &mut Vec<Triple>,
    ) -> Result<()> {
        found.clear();
        self.read_form(form, after, limit, found)
    }

    fn matching_each(&self, forms: &[Form], limit: usize) -> Result<Vec<Vec<Triple>>> {
        self.read_forms(forms, limit)
    }

    fn prefetch_strings(&self, values: &[Value]) -> Result<()> {
        self.prefetch(values)
    }

    fn verify_storage(&self, report: &mut dyn FnMut(String)) -> Result<()> {
        self.verify(report)
    }

    fn estimate(&self, form: Form) -> Result<usize> {
        self.count_form(form)
    }

    fn variety(&self, link: Option<Node>, part: Part) -> Result<usize> {
        guess_variety(self, link, part)
    }

    fn node_count(&self) -> Result<usize> {
        Ok(self.entries(Dictionary::Nodes)? as usize)
    }

    fn triple_count(&self) -> Result<usize> {
        Ok(self.state_fields("triples")?.iter().sum())
    }

    fn each_name<E: From<Error>>(
        &self,
        visit: impl FnMut(Node, &str) -> Result<(), E>,
    ) -> Result<(), E> {
        self.visit_names(visit)
    }

    fn each_list<E: From<Error>>(
        &self,
        visit: impl FnMut(Key, &[Value]) -> Result<(), E>,
    ) -> Result<(), E> {
        self.visit_lists(visit)
    }

    fn each_block<E: From<Error>>(
        &self,
        _: impl FnMut(Block, Key, Range<usize>) -> Result<(), E>,
    ) -> Result<(), E> {
        Ok(())
    }
}
