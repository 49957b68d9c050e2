//! From a Rust value to a tree of lists. No store is touched, so a value that does not fit writes nothing.

use serde::ser::{self, Serialize};

use super::error::{RecordError, Result, deeper};
use super::{ITEMS, KEY, NOT_A_STRUCT, VALUE, VARIANT};
use crate::statement::Term;
use crate::{Operand, Value};

/// The lists of one node, each with the name of its link.
pub(super) type Fields = Vec<(&'static str, Vec<Item>)>;

/// One item of a list.
pub(super) enum Item {
    Number(Value),
    Text(String),
    /// A nameless node.
    Nested(Fields),
}

pub(super) fn fields_of(record: &(impl Serialize + ?Sized)) -> Result<Fields> {
    match record.serialize(Serializer { depth: 0 })? {
        Serialized::Struct(fields) => Ok(fields),
        _ => Err(RecordError::new(NOT_A_STRUCT)),
    }
}

/// A value whose place is not yet known. As a field it will be a list, and in a sequence it will be one item.
enum Serialized {
    Item(Item),
    List(Vec<Item>),
    Struct(Fields),
}

impl Serialized {
    fn into_list(self) -> Vec<Item> {
        match self {
            Self::List(items) => items,
            other => vec![other.into_item()],
        }
    }

    fn into_item(self) -> Item {
        match self {
            Self::Item(item) => item,
            Self::List(items) => Item::Nested(vec![(ITEMS, items)]),
            Self::Struct(fields) => Item::Nested(fields),
        }
    }
}

fn variant_field(name: &str) -> (&'static str, Vec<Item>) {
    (VARIANT, vec![Item::Text(name.to_owned())])
}

fn variant_with_items(name: &str, items: Vec<Item>) -> Serialized {
    Serialized::Item(Item::Nested(vec![variant_field(name), (ITEMS, items)]))
}

#[derive(Clone, Copy)]
struct Serializer {
    depth: usize,
}

impl Serializer {
    fn inner(self, value: &(impl Serialize + ?Sized)) -> Result<Serialized> {
        let depth = deeper(self.depth)?;
        value.serialize(Self { depth })
    }

    fn sequence(self, variant: Option<&'static str>) -> Result<Sequence> {
        Ok(Sequence {
            serializer: self,
            variant,
            items: Vec::new(),
        })
    }
}

/// Methods for the types that a statement takes as operands, and by the same rules.
macro_rules! operands {
    ($($method:ident($type:ty)),+) => {$(
        fn $method(self, operand: $type) -> Result<Serialized> {
            Ok(Serialized::Item(match operand.term().map_err(RecordError::new)? {
                Term::Value(number) => Item::Number(number),
                Term::Text(text) => Item::Text(text.to_owned()),
            }))
        }
    )+};
}

impl ser::Serializer for Serializer {
    type Ok = Serialized;
    type Error = RecordError;
    type SerializeSeq = Sequence;
    type SerializeTuple = Sequence;
    type SerializeTupleStruct = Sequence;
    type SerializeTupleVariant = Sequence;
    type SerializeMap = Map;
    type SerializeStruct = Struct;
    type SerializeStructVariant = Struct;

    operands! {
        serialize_bool(bool), serialize_f32(f32), serialize_f64(f64), serialize_str(&str),
        serialize_i8(i8), serialize_i16(i16), serialize_i32(i32), serialize_i64(i64), serialize_i128(i128),
        serialize_u8(u8), serialize_u16(u16), serialize_u32(u32), serialize_u64(u64), serialize_u128(u128)
    }

    fn serialize_char(self, letter: char) -> Result<Serialized> {
        Ok(Serialized::Item(Item::Text(letter.into())))
    }

    fn serialize_bytes(self, bytes: &[u8]) -> Result<Serialized> {
        self.collect_seq(bytes)
    }

    fn serialize_none(self) -> Result<Serialized> {
        self.serialize_unit()
    }

    fn serialize_some<T: Serialize + ?Sized>(self, value: &T) -> Result<Serialized> {
        let items = self.inner(value)?.into_list();
        if items.is_empty() {
            let problem = "`Some` of an empty value has no list, and so would be read as `None`";
            return Err(RecordError::new(problem));
        }
        Ok(Serialized::List(items))
    }

    fn serialize_unit(self) -> Result<Serialized> {
        Ok(Serialized::List(Vec::new()))
    }

    fn serialize_unit_struct(self, _: &'static str) -> Result<Serialized> {
        self.serialize_unit()
    }

    fn serialize_unit_variant(self, _: &str, _: u32, variant: &'static str) -> Result<Serialized> {
        self.serialize_str(variant)
    }

    fn serialize_newtype_struct<T: Serialize + ?Sized>(
        self,
        _: &str,
        value: &T,
    ) -> Result<Serialized> {
        self.inner(value)
    }

    fn serialize_newtype_variant<T: Serialize + ?Sized>(
        self,
        _: &str,
        _: u32,
        variant: &'static str,
        value: &T,
    ) -> Result<Serialized> {
        Ok(variant_with_items(variant, self.inner(value)?.into_list()))
    }

    fn serialize_seq(self, _: Option<usize>) -> Result<Sequence> {
        self.sequence(None)
    }

    fn serialize_tuple(self, _: usize) -> Result<Sequence> {
        self.sequence(None)
    }

    fn serialize_tuple_struct(self, _: &str, _: usize) -> Result<Sequence> {
        self.sequence(None)
    }

    fn serialize_tuple_variant(
        self,
        _: &str,
        _: u32,
        variant: &'static str,
        _: usize,
    ) -> Result<Sequence> {
        self.sequence(Some(variant))
    }

    fn serialize_map(self, _: Option<usize>) -> Result<Map> {
        Ok(Map {
            serializer: self,
            key: Vec::new(),
            entries: Vec::new(),
        })
    }

    fn serialize_struct(self, _: &str, _: usize) -> Result<Struct> {
        Ok(Struct {
            serializer: self,
            fields: Vec::new(),
        })
    }

    fn serialize_struct_variant(
        self,
        _: &str,
        _: u32,
        variant: &'static str,
        _: usize,
    ) -> Result<Struct> {
        Ok(Struct {
            serializer: self,
            fields: vec![variant_field(variant)],
        })
    }
}

struct Sequence {
    serializer: Serializer,
    variant: Option<&'static str>,
    items: Vec<Item>,
}

macro_rules! sequences {
    ($($trait:ident::$method:ident),+) => {$(
        impl ser::$trait for Sequence {
            type Ok = Serialized;
            type Error = RecordError;

            fn $method<T: Serialize + ?Sized>(&mut self, value: &T) -> Result<()> {
                let item = self.serializer.inner(value).map_err(|it| it.in_item(self.items.len()))?;
                self.items.push(item.into_item());
                Ok(())
            }

            fn end(self) -> Result<Serialized> {
                Ok(match self.variant {
                    Some(variant) => variant_with_items(variant, self.items),
                    None => Serialized::List(self.items),
                })
            }
        }
    )+};
}

sequences! {
    SerializeSeq::serialize_element, SerializeTuple::serialize_element,
    SerializeTupleStruct::serialize_field, SerializeTupleVariant::serialize_field
}

struct Map {
    serializer: Serializer,
    /// The key whose value comes next.
    key: Vec<Item>,
    entries: Vec<Item>,
}

impl Map {
    fn half(&self, name: &str, value: &(impl Serialize + ?Sized)) -> Result<Vec<Item>> {
        let half = self.serializer.inner(value).map(Serialized::into_list);
        half.map_err(|it| it.in_field(name).in_item(self.entries.len()))
    }
}

impl ser::SerializeMap for Map {
    type Ok = Serialized;
    type Error = RecordError;

    fn serialize_key<T: Serialize + ?Sized>(&mut self, key: &T) -> Result<()> {
        self.key = self.half(KEY, key)?;
        Ok(())
    }

    fn serialize_value<T: Serialize + ?Sized>(&mut self, value: &T) -> Result<()> {
        let (key, value) = (std::mem::take(&mut self.key), self.half(VALUE, value)?);
        self.entries
            .push(Item::Nested(vec![(KEY, key), (VALUE, value)]));
        Ok(())
    }

    fn end(self) -> Result<Serialized> {
        Ok(Serialized::List(self.entries))
    }
}

struct Struct {
    serializer: Serializer,
    fields: Fields,
}

impl Struct {
    fn add(&mut self, name: &'static str, value: &(impl Serialize + ?Sized)) -> Result<()> {
        if self.fields.iter().any(|field| field.0 == name) {
            return Err(RecordError::new("its link is already in use on this node").in_field(name));
        }
        let value = self
            .serializer
            .inner(value)
            .map_err(|it| it.in_field(name))?;
        self.fields.push((name, value.into_list()));
        Ok(())
    }
}

macro_rules! structs {
    ($($trait:ident => $end:expr),+) => {$(
        impl ser::$trait for Struct {
            type Ok = Serialized;
            type Error = RecordError;

            fn serialize_field<T: Serialize + ?Sized>(&mut self, name: &'static str, value: &T) -> Result<()> {
                self.add(name, value)
            }

            // A skipped field is an empty list, so that it replaces what an earlier record had there.
            fn skip_field(&mut self, name: &'static str) -> Result<()> {
                self.add(name, &())
            }

            fn end(self) -> Result<Serialized> {
                Ok($end(self.fields))
            }
        }
    )+};
}

structs! {
    SerializeStruct => Serialized::Struct,
    SerializeStructVariant => |fields| Serialized::Item(Item::Nested(fields))
}
