//! What every store can do.

use std::borrow::Cow;
use std::ops::Range;

use crate::word::Word;
use crate::{
    Attribute, Block, Edge, Error, Form, Index, Key, Memory, Node, Part, Place, Result, Triple,
    Value,
};

/// A list that was looked up.
#[doc(hidden)]
#[derive(Clone, Copy)]
pub struct Found {
    pub(crate) key: Key,
    pub(crate) list: Word,
}

/// Something to find in a store's dictionaries, or to add to them.
#[doc(hidden)]
#[derive(Clone, Copy, Debug)]
pub enum Symbol<'a> {
    Name(&'a str),
    Nameless,
    Text(&'a str),
}

pub(crate) mod sealed {
    pub trait Sealed {}
}

/// A memory of named nodes, texts and lists. Only this crate implements it.
///
/// Every operation returns a `Result`, because a store outside the process can fail at any step;
/// the reads of [`Memory`](crate::Memory) never do. An operation that returns an error changes nothing,
/// unless the error is a [lost connection](crate::BackendErrorKind::Connection). A list with no items does not exist.
pub trait Store: sealed::Sealed {
    /// Makes a nameless node.
    fn new_node(&mut self) -> Result<Node>;

    /// The node called `name`, made if there is none.
    fn define(&mut self, name: &str) -> Result<Node>;

    /// The node called `name`, if there is one.
    fn node(&self, name: &str) -> Result<Option<Node>>;

    /// The name of `node`, if it has one.
    fn name(&self, node: Node) -> Result<Option<Cow<'_, str>>>;

    /// The value of `text`, added to the dictionary if it is new.
    fn intern(&mut self, text: &str) -> Result<Value>;

    /// The value of `text`, if the dictionary has it.
    fn find_text(&self, text: &str) -> Result<Option<Value>>;

    /// The characters of `value`, if it is a text of this store.
    fn text(&self, value: Value) -> Result<Option<Cow<'_, str>>>;

    /// How many items the list has.
    fn count(&self, key: Key) -> Result<usize>;

    /// The list's first item.
    fn first(&self, key: Key) -> Result<Option<Value>>;

    /// The item that `index` addresses.
    fn item(&self, key: Key, index: Index) -> Result<Option<Value>>;

    /// Finds a list once for several reads. What it returns is good until the store next changes.
    #[doc(hidden)]
    fn look_up(&self, key: Key) -> Found {
        Found {
            key,
            list: Word::NONE,
        }
    }

    /// The addressed item and `true`, or else the first item and `false`: GIRL's indexing.
    #[doc(hidden)]
    fn item_or_first(&self, found: Found, index: Index) -> Result<(Option<Value>, bool)> {
        Ok(match self.item(found.key, index)? {
            None => (self.first(found.key)?, false),
            item => (item, true),
        })
    }

    /// Shows `visit` the list's items in order for as long as it says `true`, and says whether it always did.
    #[doc(hidden)]
    fn all_items(&self, key: Key, mut visit: impl FnMut(Value) -> bool) -> Result<bool>
    where
        Self: Sized,
    {
        for n in 1..=self.count(key)? as i64 {
            if !self.item(key, Index::nth(n))?.is_none_or(&mut visit) {
                return Ok(false);
            }
        }
        Ok(true)
    }

    /// The first position of `value` on the list, from 1.
    fn position(&self, key: Key, value: Value) -> Result<Option<usize>>;

    /// Whether the list has enough items for [`Place::Insert`] at `index`.
    #[doc(hidden)]
    fn reaches(&self, key: Key, index: Index) -> Result<bool>;

    /// Adds `value` after the last item, and says whether the list existed before.
    fn append(&mut self, key: Key, value: Value) -> Result<bool>;

    /// Stores `value` at `place`, and says whether that succeeded as [`Place`] defines it.
    ///
    /// An insertion at an item of a node or number block, or just after a block with room, goes into that
    /// block. It fails if the block is full or holds another kind, as does overwriting with another kind.
    fn write(&mut self, key: Key, place: Place, value: Value) -> Result<bool>;

    /// As [`write`](Store::write), with `value` as the first item of a new SEQ block.
    /// It fails if the place is inside another block.
    fn write_block(&mut self, key: Key, place: Place, block: Block, value: Value) -> Result<bool>;

    /// Deletes the item that `index` addresses, and returns it.
    fn remove(&mut self, key: Key, index: Index) -> Result<Option<Value>>;

    /// Deletes the list, and returns what was its first item.
    fn clear(&mut self, key: Key) -> Result<Option<Value>>;

    /// Whether any edge may have attributes. If not, [`edges`](Store::edges) tells no more than the items do.
    #[doc(hidden)]
    fn has_attributes(&self) -> Result<bool>;

    /// The list's items, each with its attributes. An attribute that names a removed node is gone.
    #[doc(hidden)]
    fn edges(&self, key: Key) -> Result<Vec<Edge<'_>>>
    where
        Self: Sized;

    /// As [`write`](Store::write), for an item with attributes. Of two with one name, the later counts. It is
    /// [an error](Error::AttributeInBlock) if the item would join a SEQ block.
    #[doc(hidden)]
    fn write_edge(
        &mut self,
        key: Key,
        place: Place,
        sink: Value,
        attributes: &[Attribute],
    ) -> Result<bool>;

    /// Sets an attribute of the item that `index` addresses, or with no value deletes it, and says whether there is
    /// such an item. It is [an error](Error::AttributeInBlock) to set one on an item of a SEQ block.
    #[doc(hidden)]
    fn set_attribute(
        &mut self,
        key: Key,
        index: Index,
        name: Node,
        value: Option<Value>,
    ) -> Result<bool>;

    /// Whether the store made `node`, and has not removed it.
    #[doc(hidden)]
    fn has_node(&self, node: Node) -> Result<bool>;

    /// Every node that has been removed, in ascending order.
    #[doc(hidden)]
    fn removed_nodes(&self) -> Result<Vec<Node>>;

    /// Removes `nodes`, which must be in ascending order, with their names and every triple and attribute that names
    /// one. Their numbers are not used again, and storing one is an error. One that is not there is passed over.
    #[doc(hidden)]
    fn remove_nodes(&mut self, nodes: &[Node]) -> Result<()>;

    /// Opens a savepoint inside any that are open, and says whether this kind of store has them.
    #[doc(hidden)]
    fn begin_savepoint(&mut self) -> Result<bool> {
        Ok(false)
    }

    /// Ends the newest savepoint, if one is open. Unless it is to `keep` the changes since then, it takes them back,
    /// with the nodes and texts made since.
    #[doc(hidden)]
    fn end_savepoint(&mut self, _keep: bool) -> Result<()> {
        Ok(())
    }

    /// Reads a SEQ cell: a block's length at its head, an item, ten characters of a text, or 0 if unused.
    fn seq(&self, address: i64) -> Result<Value>;

    /// Writes a used SEQ cell, or a block's next free one. The block's list shows the write.
    fn set_seq(&mut self, address: i64, value: Value) -> Result<()>;

    /// The store itself, if it is in memory, where loading and joins can work on its arrays directly.
    #[doc(hidden)]
    fn as_memory(&self) -> Option<&Memory> {
        None
    }

    /// As [`as_memory`](Store::as_memory).
    #[doc(hidden)]
    fn as_memory_mut(&mut self) -> Option<&mut Memory> {
        None
    }

    /// Whether each call waits for a server, so that it pays to ask for what will be needed later.
    #[doc(hidden)]
    #[inline]
    fn is_remote(&self) -> bool {
        false
    }

    /// How many symbols or triples are worth gathering for one call: 1 where single calls are as fast.
    #[doc(hidden)]
    fn batch_size(&self) -> usize {
        1
    }

    /// The value of each symbol, made in this order if it is new. Only in memory may a name or a text come twice.
    #[doc(hidden)]
    fn make_all(&mut self, symbols: &[Symbol<'_>]) -> Result<Vec<Value>> {
        let make = |&symbol| match symbol {
            Symbol::Name(name) => self.define(name).map(Value::from),
            Symbol::Nameless => self.new_node().map(Value::from),
            Symbol::Text(text) => self.intern(text),
        };
        symbols.iter().map(make).collect()
    }

    /// Appends each triple, or each that its list lacks, and says how many that was. An error may leave some added.
    #[doc(hidden)]
    fn append_all(&mut self, triples: &[Triple], only_absent: bool) -> Result<usize> {
        let mut added = 0;
        for triple in triples {
            if !only_absent || self.position(triple.key(), triple.sink)?.is_none() {
                self.append(triple.key(), triple.sink)?;
                added += 1;
            }
        }
        Ok(added)
    }

    /// The first item of each key's list.
    #[doc(hidden)]
    fn first_of_all(&self, keys: &[Key]) -> Result<Vec<Option<Value>>> {
        keys.iter().map(|&key| self.first(key)).collect()
    }

    /// Replaces the contents of `found` with the first `limit` triples of `form` that follow `after`, which is the
    /// last triple of an earlier answer to the same form. Fewer than `limit` means that there are no more.
    ///
    /// A triple comes once, however often its list holds it. The order is the store's own, and depends only on
    /// what it holds: [`Memory`](crate::Memory) gives that of [`Triple`].
    fn matching(
        &self,
        form: Form,
        after: Option<Triple>,
        limit: usize,
        found: &mut Vec<Triple>,
    ) -> Result<()>;

    /// The first `limit` triples of each form, as [`matching`](Store::matching) gives them. A store on a server
    /// answers for all the forms in one exchange.
    #[doc(hidden)]
    fn matching_each(&self, forms: &[Form], limit: usize) -> Result<Vec<Vec<Triple>>> {
        let first_page = |&form| {
            let mut found = Vec::new();
            self.matching(form, None, limit, &mut found).map(|()| found)
        };
        forms.iter().map(first_page).collect()
    }

    /// Says that the names and texts of `values` will soon be asked for. A store on a server fetches those that
    /// it has not cached in one exchange.
    #[doc(hidden)]
    fn prefetch_strings(&self, _values: &[Value]) -> Result<()> {
        Ok(())
    }

    /// Checks what only this kind of store keeps, such as checksums and the rows of its indexes, and gives `report`
    /// a sentence for each fault. An error means that the check could not go on.
    #[doc(hidden)]
    fn verify_storage(&self, _report: &mut dyn FnMut(String)) -> Result<()> {
        Ok(())
    }

    /// About how many triples `form` has. It guides the order of a query's clauses, and decides no result.
    #[doc(hidden)]
    fn estimate(&self, form: Form) -> Result<usize>;

    /// About how many different values `part` has among the triples of `link`, or among all. Only a guide, too.
    #[doc(hidden)]
    fn variety(&self, link: Option<Node>, part: Part) -> Result<usize>;

    /// How many nodes have been made, named or not, and removed or not. They are numbered from 1 to this.
    fn node_count(&self) -> Result<usize>;

    /// How many triples there are: the items of all lists.
    fn triple_count(&self) -> Result<usize>;

    /// Visits every named node, in the order they were made. Like the other visits, it stops at the first error,
    /// and `visit` may read the store.
    fn each_name<E: From<Error>>(
        &self,
        visit: impl FnMut(Node, &str) -> Result<(), E>,
    ) -> Result<(), E>
    where
        Self: Sized;

    /// Visits every list with its items, in the order of their [`Key`]s.
    fn each_list<E: From<Error>>(
        &self,
        visit: impl FnMut(Key, &[Value]) -> Result<(), E>,
    ) -> Result<(), E>
    where
        Self: Sized;

    /// Visits every SEQ block by address, with its list and the positions that its items have there, from 0.
    fn each_block<E: From<Error>>(
        &self,
        visit: impl FnMut(Block, Key, Range<usize>) -> Result<(), E>,
    ) -> Result<(), E>
    where
        Self: Sized;
}
