//! One item of a list as bytes: its value, and then each attribute as a mark, a name and a value.

use crate::outside::Stamps;
use crate::outside::encoding::{self, Bytes, Decoder};
use crate::{Attribute, Value};

/// No value starts with this byte.
const ATTRIBUTE_MARK: u8 = 5;

pub(super) fn encode(sink: Value, attributes: &[Attribute], row: &mut Vec<u8>) {
    row.extend(&*encoding::value(sink));
    for &(name, value) in attributes {
        let named = Bytes::default().then(&[ATTRIBUTE_MARK]).node(name);
        row.extend(&*named.value(value));
    }
}

#[inline]
pub(super) fn decode(row: &mut Decoder<'_>, stamps: &Stamps) -> Option<(Value, Vec<Attribute>)> {
    let (sink, mut attributes) = (stamps.stamped(row.value()?), Vec::new());
    while let [ATTRIBUTE_MARK, rest @ ..] = row.0 {
        row.0 = rest;
        attributes.push((row.node()?, stamps.stamped(row.value()?)));
    }
    Some((sink, attributes))
}
