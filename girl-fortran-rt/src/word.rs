//! The types a variable can have, as bytes and as characters.

use num_complex::{Complex32, Complex64};
use std::cell::{Cell, RefCell};
use std::collections::HashMap;

/// A value on its way to or from a record.
#[derive(Clone, Copy, Debug)]
pub enum Datum {
    Integer(i64),
    Single(f32),
    Double(f64),
    Logical(bool),
}

/// The bytes of the widest variable; a narrower one uses the first of them.
pub type Bytes = [u8; 16];

pub trait Layout: Copy + Default {
    const SIZE: usize;
    /// How many fields of a FORMAT the value takes.
    const PARTS: usize = 1;
    fn to_bytes(self) -> Bytes;
    fn from_bytes(bytes: Bytes) -> Self;
    fn part(self, index: usize) -> Datum;
}

/// A type that a FORTRAN variable can have.
pub trait Word: Layout {}
impl<T: Layout> Word for T {}

pub(crate) fn widen(bytes: &[u8]) -> Bytes {
    let mut wide = Bytes::default();
    wide[..bytes.len()].copy_from_slice(bytes);
    wide
}

macro_rules! layout {
    ($($type:ty, $parts:literal, $part:expr;)*) => {$(
        impl Layout for $type {
            const SIZE: usize = size_of::<Self>();
            const PARTS: usize = $parts;
            #[inline]
            fn to_bytes(self) -> Bytes {
                let mut bytes = Bytes::default();
                bytes[..Self::SIZE].copy_from_slice(bytemuck::bytes_of(&self));
                bytes
            }
            #[inline]
            fn from_bytes(bytes: Bytes) -> Self {
                bytemuck::pod_read_unaligned(&bytes[..Self::SIZE])
            }
            fn part(self, index: usize) -> Datum {
                let part: fn(Self, usize) -> Datum = $part;
                part(self, index)
            }
        }
    )*};
}

layout! {
    i16, 1, |n, _| Datum::Integer(n.into());
    i32, 1, |n, _| Datum::Integer(n.into());
    i64, 1, |n, _| Datum::Integer(n);
    f32, 1, |x, _| Datum::Single(x);
    f64, 1, |x, _| Datum::Double(x);
    Complex32, 2, |z, index| Datum::Single([z.re, z.im][index]);
    Complex64, 2, |z, index| Datum::Double([z.re, z.im][index]);
}

impl Layout for bool {
    const SIZE: usize = 4;
    fn to_bytes(self) -> Bytes {
        i32::from(self).to_bytes()
    }
    fn from_bytes(bytes: Bytes) -> Self {
        i32::from_bytes(bytes) != 0
    }
    fn part(self, _: usize) -> Datum {
        Datum::Logical(self)
    }
}

/// The CDC display code: six bits a character.
const DISPLAY_CODE: &[u8; 64] =
    b":ABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789+-*/()$= ,.#[]%\"_!&'?<>@\\^;";
pub(crate) const CDC_CHARACTERS: usize = 10;

thread_local! {
    /// Whether a word holds ten characters, as on the CDC 6700, or one to a byte.
    pub(crate) static CDC: Cell<bool> = const { Cell::new(false) };
    /// Words with a character that the display code lacks, such as a small letter.
    static WIDE_WORDS: RefCell<HashMap<i64, Vec<u8>>> = RefCell::default();
}

/// How many characters fit in `size` bytes.
pub(crate) fn capacity(size: usize) -> usize {
    if CDC.get() {
        size / 8 * CDC_CHARACTERS
    } else {
        size
    }
}

pub(crate) fn pack_cdc(text: &[u8]) -> i64 {
    let code = |c| DISPLAY_CODE.iter().position(|known| known == c);
    let packed = text
        .iter()
        .try_fold(0, |word, c| Some(word << 6 | code(c)? as i64));
    packed.unwrap_or_else(|| {
        // The bit above the sixty keeps these apart from every word in display code.
        let hash = text.iter().fold(0_i64, |hash, &c| {
            (hash ^ i64::from(c)).wrapping_mul(0x100_0000_01b3)
        });
        let mut word = 1 << 60 | hash & ((1 << 59) - 1);
        WIDE_WORDS.with_borrow_mut(|words| {
            while words.entry(word).or_insert_with(|| text.to_vec()) != text {
                word += 1;
            }
        });
        word
    })
}

pub(crate) fn unpack_cdc(word: i64) -> Vec<u8> {
    let character = |place| DISPLAY_CODE[(word >> (6 * place) & 63) as usize];
    WIDE_WORDS
        .with_borrow(|words| words.get(&word).cloned())
        .unwrap_or_else(|| (0..CDC_CHARACTERS).rev().map(character).collect())
}

/// The `size` bytes that hold `text`, filled out with blanks.
pub(crate) fn pack(text: &[u8], size: usize) -> Vec<u8> {
    let mut text = text.to_vec();
    text.resize(capacity(size), b' ');
    if !CDC.get() {
        return text;
    }
    let words = text.chunks(CDC_CHARACTERS);
    words
        .flat_map(|word| pack_cdc(word).to_ne_bytes())
        .collect()
}

/// The characters that `bytes` hold.
pub(crate) fn unpack(bytes: &[u8]) -> Vec<u8> {
    if !CDC.get() {
        return bytes.to_vec();
    }
    bytes
        .chunks(8)
        .flat_map(|word| unpack_cdc(i64::from_bytes(widen(word))))
        .collect()
}

/// A Hollerith constant: as much of `text` as a `T` holds, filled out with blanks.
pub fn hollerith<T: Word>(text: &str) -> T {
    T::from_bytes(widen(&pack(text.as_bytes(), T::SIZE)))
}

/// A Hollerith constant spread over as many words as it needs.
pub fn holleriths<T: Word>(text: &str) -> Vec<T> {
    let word = |part| T::from_bytes(widen(&pack(part, T::SIZE)));
    text.as_bytes()
        .chunks(capacity(T::SIZE))
        .map(word)
        .collect()
}

/// The characters in some words, such as a FORMAT kept in an array.
pub fn characters<T: Word>(words: impl IntoIterator<Item = T>) -> String {
    let text = words
        .into_iter()
        .flat_map(|word| unpack(&word.to_bytes()[..T::SIZE]));
    String::from_utf8_lossy(&text.collect::<Vec<_>>()).into_owned()
}
