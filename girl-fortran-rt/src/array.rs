//! Arrays that count from 1 and are stored column by column.

use crate::shared::{Shared, share};
use crate::word::Word;
use std::marker::PhantomData;
use std::ops::{Deref, DerefMut, Index, IndexMut};

/// The last dimension of an argument that is as long as the caller's array: `(1)` or `(*)`.
pub const ANY: i32 = 1;

/// One integer for each of `N` dimensions: `i`, or `[i, j]`.
pub trait Subscript<const N: usize>: Copy {
    #[doc(hidden)]
    fn widen(self) -> [i64; N];
}

macro_rules! subscript {
    ($($type:ty),*) => {$(
        impl Subscript<1> for $type {
            #[inline]
            fn widen(self) -> [i64; 1] {
                [self.into()]
            }
        }
        impl<const N: usize> Subscript<N> for [$type; N] {
            #[inline]
            fn widen(self) -> [i64; N] {
                self.map(i64::from)
            }
        }
    )*};
}
subscript!(i32, i64);

#[derive(Clone, Copy, Debug)]
pub(crate) struct Shape<const N: usize> {
    pub(crate) first: [i64; N],
    pub(crate) last: [i64; N],
}

impl<const N: usize> Shape<N> {
    pub(crate) fn new(last: impl Subscript<N>) -> Self {
        Self {
            first: [1; N],
            last: last.widen(),
        }
    }

    #[inline]
    fn extent(&self, dimension: usize) -> i64 {
        (self.last[dimension] - self.first[dimension] + 1).max(0)
    }

    pub(crate) fn len(&self) -> usize {
        (0..N)
            .map(|dimension| self.extent(dimension) as usize)
            .product()
    }

    /// Only the whole is checked, never one dimension: old programs run down a column into the next.
    #[inline]
    pub(crate) fn offset(&self, at: impl Subscript<N>) -> usize {
        let at = at.widen();
        let mut offset = 0;
        for dimension in (0..N).rev() {
            offset = offset * self.extent(dimension) + at[dimension] - self.first[dimension];
        }
        usize::try_from(offset).unwrap_or(usize::MAX)
    }
}

#[cold]
#[track_caller]
pub(crate) fn outside(at: &[i64], len: usize) -> ! {
    panic!("subscript {at:?} is outside the array, which has {len} elements")
}

/// A FORTRAN array of `N` dimensions. It owns its elements, or is a view of an argument's.
///
/// It is passed to a routine as a slice: `&mut a` for all of it, `a.from_mut(i)` from `a[i]` on.
#[derive(Clone, Debug)]
pub struct Array<T, const N: usize = 1, S = Vec<T>> {
    elements: S,
    shape: Shape<N>,
    element: PhantomData<T>,
}

impl<T: Word, const N: usize> Array<T, N> {
    /// An array of zeros with these dimensions.
    pub fn new(dimensions: impl Subscript<N>) -> Self {
        Self::between([1; N], dimensions)
    }

    /// An array of zeros whose subscripts run from `first` to `last`.
    pub fn between(first: impl Subscript<N>, last: impl Subscript<N>) -> Self {
        let shape = Shape {
            first: first.widen(),
            last: last.widen(),
        };
        Self {
            elements: vec![T::default(); shape.len()],
            shape,
            element: PhantomData,
        }
    }

    /// DATA: stores `values` from the element `at` on.
    #[must_use]
    pub fn with(mut self, at: impl Subscript<N>, values: impl AsRef<[T]>) -> Self {
        let values = values.as_ref();
        self.from_mut(at)[..values.len()].copy_from_slice(values);
        self
    }
}

impl<T: Word, const N: usize, S: Deref<Target = [T]>> Array<T, N, S> {
    /// An argument seen with these dimensions. The last does not limit it.
    pub fn view(elements: S, dimensions: impl Subscript<N>) -> Self {
        Self {
            elements,
            shape: Shape::new(dimensions),
            element: PhantomData,
        }
    }

    /// The same view with subscripts that start at `first`.
    #[must_use]
    pub fn starting(mut self, first: impl Subscript<N>) -> Self {
        self.shape.first = first.widen();
        self
    }

    /// The elements from `at` on; none if `at` is outside.
    pub fn from(&self, at: impl Subscript<N>) -> &[T] {
        self.elements
            .get(self.shape.offset(at)..)
            .unwrap_or_default()
    }

    /// The declared elements, column by column.
    #[track_caller]
    pub fn elements(&self) -> impl Iterator<Item = T> {
        self.elements[..self.shape.len()].iter().copied()
    }
}

impl<T: Word, const N: usize, S: DerefMut<Target = [T]>> Array<T, N, S> {
    /// The elements from `at` on, to change; none if `at` is outside.
    pub fn from_mut(&mut self, at: impl Subscript<N>) -> &mut [T] {
        let offset = self.shape.offset(at);
        self.elements.get_mut(offset..).unwrap_or_default()
    }

    /// The declared elements, column by column, to change.
    #[track_caller]
    pub fn places(&mut self) -> impl Iterator<Item = &mut T> {
        self.elements[..self.shape.len()].iter_mut()
    }

    /// The array in a form that one call can be given several times over.
    pub fn share(&mut self) -> Shared<'_, T, N>
    where
        T: bytemuck::Pod,
    {
        Shared::new(share(&mut self.elements), self.shape)
    }
}

impl<T, const N: usize, S: Deref<Target = [T]>> Deref for Array<T, N, S> {
    type Target = [T];
    fn deref(&self) -> &[T] {
        &self.elements
    }
}

impl<T, const N: usize, S: DerefMut<Target = [T]>> DerefMut for Array<T, N, S> {
    fn deref_mut(&mut self) -> &mut [T] {
        &mut self.elements
    }
}

impl<T, const N: usize, S: Deref<Target = [T]>, I: Subscript<N>> Index<I> for Array<T, N, S> {
    type Output = T;
    #[inline]
    #[track_caller]
    fn index(&self, at: I) -> &T {
        match self.elements.get(self.shape.offset(at)) {
            Some(element) => element,
            None => outside(&at.widen(), self.elements.len()),
        }
    }
}

impl<T, const N: usize, S: DerefMut<Target = [T]>, I: Subscript<N>> IndexMut<I> for Array<T, N, S> {
    #[inline]
    #[track_caller]
    fn index_mut(&mut self, at: I) -> &mut T {
        let (offset, len) = (self.shape.offset(at), self.elements.len());
        match self.elements.get_mut(offset) {
            Some(element) => element,
            None => outside(&at.widen(), len),
        }
    }
}
