//! From lists to a Rust value. The type leads, since a list does not say whether it is a scalar or a sequence.
//!
//! A field with no list is `None` or an empty sequence if its type can be one, and is otherwise missing, so that
//! `#[serde(default)]` applies. serde shows a field's type only after the field has been offered, when it is too late to
//! leave it out. So every field is offered at first, and reading starts again without each one that needed a value.

use std::any::type_name;
use std::cell::RefCell;

use ahash::AHashSet;
use serde::de::value::StrDeserializer;
use serde::de::{self, DeserializeOwned, DeserializeSeed, Visitor};

use super::error::{RecordError, Result, deeper};
use super::{ITEMS, KEY, NOT_A_STRUCT, VALUE, VARIANT};
use crate::graph::typed::{NO_VALUE, Typed, expected};
use crate::{Graph, Kind, Store, Value};

pub(super) fn read<T: DeserializeOwned>(graph: &Graph<impl Store>, node: Value) -> Result<T> {
    let context = Context {
        graph,
        open_structs: RefCell::default(),
        left_out: RefCell::default(),
    };
    loop {
        let root = Deserializer {
            context: &context,
            input: Input::Item(node),
            depth: 0,
        };
        match T::deserialize(root) {
            Err(RecordError::Restart) => {}
            outcome => return outcome,
        }
    }
}

/// What one call of [`read`] keeps. A struct's type is known by the name of its visitor's type.
struct Context<'g, S: Store> {
    graph: &'g Graph<S>,
    /// The node and type of each struct that encloses the value being read. To meet a pair again is a cycle.
    open_structs: RefCell<Vec<(Value, &'static str)>>,
    left_out: RefCell<AHashSet<LeftOut>>,
}

/// A field that is not to be offered where it has no list.
#[derive(PartialEq, Eq, Hash)]
struct LeftOut {
    of_type: &'static str,
    name: &'static str,
    /// serde lists a field's aliases among the fields, and an empty one clashes with another only where certain names
    /// have lists. For such a clash, these are those names.
    only_beside: Option<Vec<&'static str>>,
}

enum Input {
    /// A field's list.
    List(Vec<Value>),
    /// One item of a list.
    Item(Value),
}

struct Deserializer<'c, S: Store> {
    context: &'c Context<'c, S>,
    input: Input,
    depth: usize,
}

impl<'c, S: Store> Deserializer<'c, S> {
    fn inner(&self, input: Input) -> Result<Self> {
        Ok(Self {
            context: self.context,
            input,
            depth: deeper(self.depth)?,
        })
    }

    fn list_of(&self, node: Value, name: &str) -> Result<Vec<Value>> {
        let graph = self.context.graph;
        Ok((graph.try_node(name)?).map_or(Ok(Vec::new()), |link| graph.try_list(node, link))?)
    }

    /// The input, for a type that is one item.
    fn item(&self) -> Result<Value> {
        match &self.input {
            Input::Item(item) => Ok(*item),
            Input::List(items) => match items[..] {
                [item] => Ok(item),
                [] => Err(RecordError::new(NO_VALUE)),
                _ => Err(RecordError::new(format!(
                    "expected one item, found {}",
                    items.len()
                ))),
            },
        }
    }

    /// The input, for a type that is a whole list.
    fn take_list(&mut self) -> Result<Vec<Value>> {
        match self.input {
            _ if self.depth == 0 => Err(RecordError::new(NOT_A_STRUCT)),
            Input::List(ref mut items) => Ok(std::mem::take(items)),
            Input::Item(item) => self.list_of(self.node(item, "a node that holds a list")?, ITEMS),
        }
    }

    fn node(&self, item: Value, what: &str) -> Result<Value> {
        match item.kind() {
            Kind::Node => Ok(item),
            _ => Err(RecordError::new(expected(self.context.graph, what, item))),
        }
    }

    fn scalar<T: Typed<'c, S>>(&self) -> Result<T> {
        let (graph, item) = (self.context.graph, self.item()?);
        T::read(graph, item)?.ok_or_else(|| RecordError::new(expected(graph, T::WHAT, item)))
    }

    fn items(mut self) -> Result<Items<'c, S>> {
        Ok(Items {
            items: self.take_list()?,
            next: 0,
            parent: self,
        })
    }
}

macro_rules! scalars {
    ($($method:ident => $visit:ident),+) => {$(
        fn $method<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value> {
            visitor.$visit(self.scalar()?)
        }
    )+};
}

impl<'de, S: Store> de::Deserializer<'de> for Deserializer<'_, S> {
    type Error = RecordError;

    // serde's own visitors narrow an integer, with an error if it is out of range.
    scalars! {
        deserialize_bool => visit_bool, deserialize_f32 => visit_f64, deserialize_f64 => visit_f64,
        deserialize_i8 => visit_i64, deserialize_i16 => visit_i64, deserialize_i32 => visit_i64,
        deserialize_i64 => visit_i64, deserialize_i128 => visit_i64,
        deserialize_u8 => visit_i64, deserialize_u16 => visit_i64, deserialize_u32 => visit_i64,
        deserialize_u64 => visit_i64, deserialize_u128 => visit_i64,
        deserialize_char => visit_string, deserialize_str => visit_string, deserialize_string => visit_string
    }

    fn deserialize_identifier<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value> {
        self.deserialize_string(visitor)
    }

    fn deserialize_any<V: Visitor<'de>>(self, _: V) -> Result<V::Value> {
        Err(RecordError::new(
            "a list does not tell its type, so a record cannot have `flatten`, `untagged`, `tag` or a dynamic value",
        ))
    }

    fn deserialize_ignored_any<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value> {
        visitor.visit_unit()
    }

    fn deserialize_bytes<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value> {
        self.deserialize_byte_buf(visitor)
    }

    fn deserialize_byte_buf<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value> {
        visitor.visit_byte_buf(de::Deserialize::deserialize(self)?)
    }

    fn deserialize_option<V: Visitor<'de>>(mut self, visitor: V) -> Result<V::Value> {
        match self.take_list()? {
            items if items.is_empty() => visitor.visit_none(),
            items => visitor.visit_some(self.inner(Input::List(items))?),
        }
    }

    fn deserialize_unit<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value> {
        self.items()?.end()?;
        visitor.visit_unit()
    }

    fn deserialize_unit_struct<V: Visitor<'de>>(self, _: &str, visitor: V) -> Result<V::Value> {
        self.deserialize_unit(visitor)
    }

    fn deserialize_newtype_struct<V: Visitor<'de>>(
        mut self,
        _: &str,
        visitor: V,
    ) -> Result<V::Value> {
        self.depth = deeper(self.depth)?;
        visitor.visit_newtype_struct(self)
    }

    fn deserialize_seq<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value> {
        let mut items = self.items()?;
        let value = visitor.visit_seq(&mut items)?;
        items.end().map(|()| value)
    }

    fn deserialize_tuple<V: Visitor<'de>>(self, _: usize, visitor: V) -> Result<V::Value> {
        self.deserialize_seq(visitor)
    }

    fn deserialize_tuple_struct<V: Visitor<'de>>(
        self,
        _: &str,
        length: usize,
        visitor: V,
    ) -> Result<V::Value> {
        self.deserialize_tuple(length, visitor)
    }

    fn deserialize_map<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value> {
        visitor.visit_map(self.items()?)
    }

    fn deserialize_struct<V: Visitor<'de>>(
        self,
        _: &str,
        names: &'static [&'static str],
        visitor: V,
    ) -> Result<V::Value> {
        let node = self.node(self.item()?, "a node with a struct's fields")?;
        let (context, of_type) = (self.context, type_name::<V>());
        if context.open_structs.borrow().contains(&(node, of_type)) {
            let node = context.graph.show(node);
            return Err(RecordError::new(format!(
                "this is a cycle, back to `{node}`"
            )));
        }
        let mut fields = Fields::of(self, node, of_type, names)?;
        context.open_structs.borrow_mut().push((node, of_type));
        let value = visitor.visit_map(&mut fields);
        context.open_structs.borrow_mut().pop();
        match value {
            Err(RecordError::Duplicate(_)) if fields.list.is_empty() && fields.leave_out(true) => {
                Err(RecordError::Restart)
            }
            Err(duplicate @ RecordError::Duplicate(_)) => Err(RecordError::new(duplicate)),
            value => value,
        }
    }

    fn deserialize_enum<V: Visitor<'de>>(
        self,
        _: &str,
        _: &[&str],
        visitor: V,
    ) -> Result<V::Value> {
        match self.item()?.kind() {
            Kind::Node => visitor.visit_enum(self),
            _ => visitor.visit_enum(StrDeserializer::new(&self.scalar::<String>()?)),
        }
    }
}

/// The items of a sequence or a tuple, or the entries of a map.
struct Items<'c, S: Store> {
    parent: Deserializer<'c, S>,
    items: Vec<Value>,
    next: usize,
}

impl<S: Store> Items<'_, S> {
    fn end(self) -> Result<()> {
        let (read, found) = (self.next, self.items.len());
        if read < found {
            return Err(RecordError::new(format!(
                "expected {read} items, found {found}"
            )));
        }
        Ok(())
    }

    /// The key or the value of the entry at `index`.
    fn half<'de, T: DeserializeSeed<'de>>(
        &self,
        index: usize,
        name: &str,
        seed: T,
    ) -> Result<T::Value> {
        let entry = self
            .parent
            .node(self.items[index], "a node with a key and a value");
        let half = entry.and_then(|entry| {
            let list = self.parent.list_of(entry, name)?;
            (seed.deserialize(self.parent.inner(Input::List(list))?))
                .map_err(|it| it.in_field(name))
        });
        half.map_err(|it| it.in_item(index))
    }
}

impl<'de, S: Store> de::SeqAccess<'de> for Items<'_, S> {
    type Error = RecordError;

    fn next_element_seed<T: DeserializeSeed<'de>>(&mut self, seed: T) -> Result<Option<T::Value>> {
        let Some(&item) = self.items.get(self.next) else {
            return Ok(None);
        };
        self.next += 1;
        let value = seed.deserialize(self.parent.inner(Input::Item(item))?);
        value.map(Some).map_err(|it| it.in_item(self.next - 1))
    }

    fn size_hint(&self) -> Option<usize> {
        Some(self.items.len() - self.next)
    }
}

impl<'de, S: Store> de::MapAccess<'de> for Items<'_, S> {
    type Error = RecordError;

    fn next_key_seed<T: DeserializeSeed<'de>>(&mut self, seed: T) -> Result<Option<T::Value>> {
        if self.next == self.items.len() {
            return Ok(None);
        }
        self.next += 1;
        self.half(self.next - 1, KEY, seed).map(Some)
    }

    fn next_value_seed<T: DeserializeSeed<'de>>(&mut self, seed: T) -> Result<T::Value> {
        self.half(self.next - 1, VALUE, seed)
    }
}

/// The fields of a struct.
struct Fields<'c, S: Store> {
    parent: Deserializer<'c, S>,
    of_type: &'static str,
    /// The names that have lists.
    present: Vec<&'static str>,
    /// The fields still to be offered. Those with lists come first, so that an empty alias never hides one.
    waiting: std::vec::IntoIter<(&'static str, Vec<Value>)>,
    /// The field that was offered last.
    name: &'static str,
    list: Vec<Value>,
}

impl<'c, S: Store> Fields<'c, S> {
    fn of(
        parent: Deserializer<'c, S>,
        node: Value,
        of_type: &'static str,
        names: &[&'static str],
    ) -> Result<Self> {
        let lists = names
            .iter()
            .map(|&name| Ok((name, parent.list_of(node, name)?)));
        let mut lists = lists.collect::<Result<Vec<_>>>()?;
        lists.sort_by_key(|(_, list)| list.is_empty());
        Ok(Self {
            parent,
            of_type,
            present: (lists.iter().filter(|it| !it.1.is_empty()).map(|it| it.0)).collect(),
            waiting: lists.into_iter(),
            name: "",
            list: Vec::new(),
        })
    }

    fn as_left_out(&self, is_alias: bool) -> LeftOut {
        LeftOut {
            of_type: self.of_type,
            name: self.name,
            only_beside: is_alias.then(|| self.present.clone()),
        }
    }

    fn is_left_out(&self) -> bool {
        let left_out = self.parent.context.left_out.borrow();
        let has = |is_alias| left_out.contains(&self.as_left_out(is_alias));
        self.list.is_empty() && !left_out.is_empty() && (has(false) || has(true))
    }

    /// Leaves the last field out from now on, and says whether that is news, and so worth a new start.
    fn leave_out(&self, is_alias: bool) -> bool {
        (self.parent.context.left_out.borrow_mut()).insert(self.as_left_out(is_alias))
    }
}

impl<'de, S: Store> de::MapAccess<'de> for Fields<'_, S> {
    type Error = RecordError;

    fn next_key_seed<T: DeserializeSeed<'de>>(&mut self, seed: T) -> Result<Option<T::Value>> {
        while let Some(field) = self.waiting.next() {
            (self.name, self.list) = field;
            if !self.is_left_out() {
                return seed.deserialize(StrDeserializer::new(self.name)).map(Some);
            }
        }
        Ok(None)
    }

    fn next_value_seed<T: DeserializeSeed<'de>>(&mut self, seed: T) -> Result<T::Value> {
        let (is_empty, list) = (self.list.is_empty(), std::mem::take(&mut self.list));
        match seed.deserialize(self.parent.inner(Input::List(list))?) {
            Err(RecordError::Mismatch { .. }) if is_empty => {
                self.leave_out(false);
                Err(RecordError::Restart)
            }
            value => value.map_err(|it| it.in_field(self.name)),
        }
    }
}

/// A variant with fields, which is a node.
impl<'de, S: Store> de::EnumAccess<'de> for Deserializer<'_, S> {
    type Error = RecordError;
    type Variant = Self;

    fn variant_seed<T: DeserializeSeed<'de>>(mut self, seed: T) -> Result<(T::Value, Self)> {
        let node = self.item()?;
        self.input = Input::Item(node);
        let name = Self {
            input: Input::List(self.list_of(node, VARIANT)?),
            ..self
        };
        Ok((
            seed.deserialize(name).map_err(|it| it.in_field(VARIANT))?,
            self,
        ))
    }
}

impl<'de, S: Store> de::VariantAccess<'de> for Deserializer<'_, S> {
    type Error = RecordError;

    fn unit_variant(self) -> Result<()> {
        self.items()?.end()
    }

    fn newtype_variant_seed<T: DeserializeSeed<'de>>(mut self, seed: T) -> Result<T::Value> {
        let items = self.take_list()?;
        seed.deserialize(self.inner(Input::List(items))?)
    }

    fn tuple_variant<V: Visitor<'de>>(self, _: usize, visitor: V) -> Result<V::Value> {
        de::Deserializer::deserialize_seq(self, visitor)
    }

    fn struct_variant<V: Visitor<'de>>(
        self,
        names: &'static [&'static str],
        visitor: V,
    ) -> Result<V::Value> {
        de::Deserializer::deserialize_struct(self, "", names, visitor)
    }
}
