//! A side table from nodes to Rust values.

use std::fmt;
use std::ops::{Index, IndexMut};

use crate::{Node, Value};

/// A Rust value for each of some nodes, for what need not be saved: marks, distances, open files.
///
/// It is an array by the nodes' numbers, so a look-up hashes nothing, and its size follows the highest node in it.
/// It is not tied to a graph: removing a node or rolling a transaction back leaves it as it is.
///
/// ```
/// # use girl_runtime::{Graph, NodeMap};
/// let mut g = Graph::new();
/// let (ann, bo) = (g.define("ann")?, g.define("bo")?);
/// let mut visits = NodeMap::new();
/// *visits.get_or_insert_with(bo, || 0) += 1;
/// assert_eq!((visits[bo], visits.get(ann)), (1, None));
/// # Ok::<(), girl_runtime::Error>(())
/// ```
#[derive(Clone)]
pub struct NodeMap<T> {
    slots: Vec<Option<T>>,
    len: usize,
}

#[inline]
fn slot_of(node: Value) -> Option<usize> {
    Some(node.as_node()?.number() as usize)
}

impl<T> NodeMap<T> {
    /// An empty map.
    pub const fn new() -> Self {
        Self {
            slots: Vec::new(),
            len: 0,
        }
    }

    /// How many nodes have a value.
    pub fn len(&self) -> usize {
        self.len
    }

    /// Whether no node has a value.
    pub fn is_empty(&self) -> bool {
        self.len == 0
    }

    /// The value of `node`, if it has one.
    #[inline]
    pub fn get(&self, node: Value) -> Option<&T> {
        self.slots.get(slot_of(node)?)?.as_ref()
    }

    /// The value of `node`, to change.
    #[inline]
    pub fn get_mut(&mut self, node: Value) -> Option<&mut T> {
        self.slots.get_mut(slot_of(node)?)?.as_mut()
    }

    /// Sets the value of `node`, and returns the one that it had.
    ///
    /// # Panics
    /// If `node` is a number or a text.
    #[inline]
    #[track_caller]
    pub fn insert(&mut self, node: Value, value: T) -> Option<T> {
        let at = self.make_room(node);
        let old = self.slots[at].replace(value);
        self.len += usize::from(old.is_none());
        old
    }

    /// The value of `node`, which `make` gives if it has none.
    ///
    /// # Panics
    /// If `node` is a number or a text.
    #[inline]
    #[track_caller]
    pub fn get_or_insert_with(&mut self, node: Value, make: impl FnOnce() -> T) -> &mut T {
        let at = self.make_room(node);
        self.slots[at].get_or_insert_with(|| {
            let value = make();
            self.len += 1;
            value
        })
    }

    /// Takes the value of `node` out.
    pub fn remove(&mut self, node: Value) -> Option<T> {
        let old = self.slots.get_mut(slot_of(node)?)?.take()?;
        self.len -= 1;
        Some(old)
    }

    /// Each node with its value, in the order the nodes were made.
    pub fn iter(&self) -> impl DoubleEndedIterator<Item = (Value, &T)> + Clone {
        let slots = self.slots.iter().enumerate();
        slots.filter_map(|(at, slot)| Some((Node::from_number(at as u32)?.into(), slot.as_ref()?)))
    }

    /// The index of the slot of `node`, which then exists.
    #[inline]
    #[track_caller]
    fn make_room(&mut self, node: Value) -> usize {
        let Some(at) = slot_of(node) else {
            panic!("the key of a NodeMap must be a node, not {node:?}");
        };
        if at >= self.slots.len() {
            self.slots.resize_with(at + 1, || None);
        }
        at
    }
}

impl<T> Default for NodeMap<T> {
    fn default() -> Self {
        Self::new()
    }
}

impl<T> Index<Value> for NodeMap<T> {
    type Output = T;

    #[inline]
    #[track_caller]
    fn index(&self, node: Value) -> &T {
        self.get(node)
            .expect("the NodeMap has no value for this node")
    }
}

impl<T> IndexMut<Value> for NodeMap<T> {
    #[inline]
    #[track_caller]
    fn index_mut(&mut self, node: Value) -> &mut T {
        self.get_mut(node)
            .expect("the NodeMap has no value for this node")
    }
}

impl<T> FromIterator<(Value, T)> for NodeMap<T> {
    fn from_iter<I: IntoIterator<Item = (Value, T)>>(pairs: I) -> Self {
        let mut map = Self::new();
        for (node, value) in pairs {
            map.insert(node, value);
        }
        map
    }
}

impl<T: fmt::Debug> fmt::Debug for NodeMap<T> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_map().entries(self.iter()).finish()
    }
}
