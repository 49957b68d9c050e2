//! Storage with more than one name: EQUIVALENCE, COMMON laid out in several ways, and arguments
//! that overlap or change type.

use crate::array::{Shape, Subscript, outside};
use crate::word::{Bytes, Word};
use bytemuck::Pod;
use std::cell::Cell;
use std::marker::PhantomData;

/// Bytes that several variables lie over.
#[derive(Debug)]
pub struct Memory(Vec<Cell<u8>>);

impl Memory {
    /// So many bytes of zeros.
    pub fn new(bytes: usize) -> Self {
        Self(vec![Cell::new(0); bytes])
    }

    /// DATA: stores `values` from byte `offset` on.
    #[must_use]
    pub fn with<T: Word>(self, offset: usize, values: impl AsRef<[T]>) -> Self {
        for (index, &value) in values.as_ref().iter().enumerate() {
            self.at(offset + index * T::SIZE).var().set(value);
        }
        self
    }

    /// The storage from byte `offset` on.
    pub fn at(&self, offset: usize) -> Storage<'_> {
        Storage(Access::Changing(&self.0)).skip(offset)
    }
}

#[derive(Clone, Copy, Debug)]
enum Access<'a> {
    Changing(&'a [Cell<u8>]),
    Fixed(&'a [u8]),
}

/// An argument that may overlap another, or have another type in the caller.
#[derive(Clone, Copy, Debug)]
pub struct Storage<'a>(Access<'a>);

/// Passes numbers as [`Storage`] to a routine that may change them.
pub fn share<T: Pod>(numbers: &mut [T]) -> Storage<'_> {
    let bytes: &mut [u8] = bytemuck::cast_slice_mut(numbers);
    Storage(Access::Changing(Cell::from_mut(bytes).as_slice_of_cells()))
}

/// Passes numbers as [`Storage`] to a routine that only reads them.
pub fn lend<T: Pod>(numbers: &[T]) -> Storage<'_> {
    Storage(Access::Fixed(bytemuck::cast_slice(numbers)))
}

impl<'a> Storage<'a> {
    /// The variable at the start of this storage.
    pub fn var<T: Word>(self) -> Var<'a, T> {
        Var(self, PhantomData)
    }

    /// The array at the start of this storage. Its last dimension does not limit it.
    pub fn array<T: Word, const N: usize>(self, dimensions: impl Subscript<N>) -> Shared<'a, T, N> {
        Shared::new(self, Shape::new(dimensions))
    }

    #[inline]
    fn skip(self, bytes: usize) -> Self {
        Self(match self.0 {
            Access::Changing(all) => Access::Changing(all.get(bytes..).unwrap_or_default()),
            Access::Fixed(all) => Access::Fixed(all.get(bytes..).unwrap_or_default()),
        })
    }

    #[inline]
    fn len(self) -> usize {
        match self.0 {
            Access::Changing(bytes) => bytes.len(),
            Access::Fixed(bytes) => bytes.len(),
        }
    }
}

/// A variable that shares its storage.
#[derive(Clone, Copy, Debug)]
pub struct Var<'a, T>(Storage<'a>, PhantomData<T>);

impl<'a, T: Word> Var<'a, T> {
    #[inline]
    #[track_caller]
    fn check(self) {
        assert!(
            self.0.len() >= T::SIZE,
            "the caller passed less storage than this variable takes"
        );
    }

    /// Its value.
    #[inline]
    #[track_caller]
    pub fn get(self) -> T {
        self.check();
        let mut bytes = Bytes::default();
        match self.0.0 {
            Access::Fixed(all) => bytes[..T::SIZE].copy_from_slice(&all[..T::SIZE]),
            Access::Changing(all) => {
                for (byte, cell) in bytes.iter_mut().zip(&all[..T::SIZE]) {
                    *byte = cell.get();
                }
            }
        }
        T::from_bytes(bytes)
    }

    /// Assigns it.
    #[inline]
    #[track_caller]
    pub fn set(self, value: T) {
        self.check();
        let Access::Changing(all) = self.0.0 else {
            panic!("this argument was passed with `lend`; pass it with `share` to change it")
        };
        for (cell, byte) in all[..T::SIZE].iter().zip(value.to_bytes()) {
            cell.set(byte);
        }
    }

    /// The variable as an argument.
    pub fn storage(self) -> Storage<'a> {
        self.0
    }
}

/// An array that shares its storage.
#[derive(Clone, Copy, Debug)]
pub struct Shared<'a, T, const N: usize = 1> {
    storage: Storage<'a>,
    shape: Shape<N>,
    element: PhantomData<T>,
}

impl<'a, T: Word, const N: usize> Shared<'a, T, N> {
    pub(crate) fn new(storage: Storage<'a>, shape: Shape<N>) -> Self {
        Self {
            storage,
            shape,
            element: PhantomData,
        }
    }

    /// The same array with subscripts that start at `first`.
    #[must_use]
    pub fn starting(mut self, first: impl Subscript<N>) -> Self {
        self.shape.first = first.widen();
        self
    }

    /// The whole array as an argument.
    pub fn storage(&self) -> Storage<'a> {
        self.storage
    }

    /// The elements from `at` on, as an argument.
    #[inline]
    pub fn from(&self, at: impl Subscript<N>) -> Storage<'a> {
        self.storage
            .skip(self.shape.offset(at).saturating_mul(T::SIZE))
    }

    /// One element, as a variable.
    #[inline]
    #[track_caller]
    pub fn at(&self, at: impl Subscript<N>) -> Var<'a, T> {
        let storage = self.from(at);
        if storage.len() < T::SIZE {
            outside(&at.widen(), self.storage.len() / T::SIZE);
        }
        storage.var()
    }

    /// The value of an element.
    #[inline]
    #[track_caller]
    pub fn get(&self, at: impl Subscript<N>) -> T {
        self.at(at).get()
    }

    /// Assigns an element.
    #[inline]
    #[track_caller]
    pub fn set(&self, at: impl Subscript<N>, value: T) {
        self.at(at).set(value);
    }

    /// The declared elements, column by column, as variables.
    pub fn places(&self) -> impl Iterator<Item = Var<'a, T>> {
        (0..self.shape.len()).map(|index| self.storage.skip(index * T::SIZE).var())
    }

    /// Every element that the storage holds, whatever was declared.
    pub fn rest(&self) -> impl Iterator<Item = T> {
        (0..self.storage.len() / T::SIZE)
            .map(|index| self.storage.skip(index * T::SIZE).var().get())
    }

    /// The declared elements, column by column.
    pub fn elements(&self) -> impl Iterator<Item = T> {
        self.places().map(Var::get)
    }
}
