//! Sorted sets: [`SortedSet`] owns one that can change, and [`Row`] borrows one of any origin.

/// A chunk is split in two when it passes this length, so no edit moves more items than this.
const LONGEST_CHUNK: usize = 512;

/// Distinct items in ascending order, in one or more slices. An unchanged row of an index is a single slice.
#[derive(Clone, Copy)]
pub struct Row<'a, T> {
    /// It is empty only if the whole row is.
    first: &'a [T],
    /// None of these is empty.
    rest: &'a [Vec<T>],
    len: usize,
}

impl<'a, T> From<&'a [T]> for Row<'a, T> {
    #[inline]
    fn from(first: &'a [T]) -> Self {
        Self {
            first,
            rest: &[],
            len: first.len(),
        }
    }
}

impl<T> Default for Row<'_, T> {
    #[inline]
    fn default() -> Self {
        Self::from(&[][..])
    }
}

impl<'a, T: Copy + Ord> Row<'a, T> {
    /// How many items it has.
    #[inline]
    pub fn len(self) -> usize {
        self.len
    }

    /// Whether it has no items.
    #[inline]
    pub fn is_empty(self) -> bool {
        self.len == 0
    }

    /// The slice that starts at the first item for which `is_passed` is false. It is empty if there is none.
    #[inline]
    fn run(self, is_passed: impl Fn(T) -> bool) -> &'a [T] {
        let is_all_passed = |chunk: &[T]| chunk.last().is_some_and(|&last| is_passed(last));
        let chunk = if is_all_passed(self.first) {
            let later = self.rest.partition_point(|chunk| is_all_passed(chunk));
            self.rest.get(later).map_or(&[][..], Vec::as_slice)
        } else {
            self.first
        };
        match chunk.first() {
            Some(&item) if is_passed(item) => &chunk[chunk.partition_point(|&it| is_passed(it))..],
            _ => chunk,
        }
    }

    /// The items above `after`, as far as they lie together in memory. There are some unless the row has none.
    #[inline]
    pub fn run_after(self, after: Option<T>) -> &'a [T] {
        after.map_or(self.first, |after| self.run(|item| item <= after))
    }

    /// As [`run_after`](Self::run_after), with `least` itself.
    #[inline]
    pub fn run_from(self, least: T) -> &'a [T] {
        self.run(|item| item < least)
    }

    /// Whether `item` is one of them.
    #[inline]
    pub fn contains(self, item: T) -> bool {
        self.run_from(item).first() == Some(&item)
    }

    /// All the items.
    #[inline]
    pub fn iter(self) -> impl DoubleEndedIterator<Item = T> + Clone {
        (self.first.iter().chain(self.rest.iter().flatten())).copied()
    }

    /// The items from `least` on, or all of them.
    pub(super) fn iter_from(self, least: Option<T>) -> impl Iterator<Item = T> {
        let first = least.map_or(self.first, |least| self.run_from(least));
        let next = move |run: &&[T]| Some(self.run_after(Some(*run.last()?)));
        std::iter::successors(Some(first), next).flatten().copied()
    }
}

/// A sorted set in chunks. It is a B-tree of two levels, whose leaves a join can read as slices.
#[derive(Clone)]
pub(super) struct SortedSet<T> {
    first: Vec<T>,
    rest: Vec<Vec<T>>,
    len: usize,
}

impl<T> Default for SortedSet<T> {
    fn default() -> Self {
        Self {
            first: Vec::new(),
            rest: Vec::new(),
            len: 0,
        }
    }
}

impl<T: Copy + Ord> SortedSet<T> {
    /// `items` must rise.
    pub fn new(items: &[T]) -> Self {
        let mut chunks = items.chunks(LONGEST_CHUNK).map(<[T]>::to_vec);
        Self {
            first: chunks.next().unwrap_or_default(),
            rest: chunks.collect(),
            len: items.len(),
        }
    }

    #[inline]
    pub fn row(&self) -> Row<'_, T> {
        Row {
            first: &self.first,
            rest: &self.rest,
            len: self.len,
        }
    }

    /// The chunk where `item` belongs, and how many chunks come before it.
    fn chunk_for(&mut self, item: T) -> (&mut Vec<T>, usize) {
        match self.rest.partition_point(|chunk| chunk[0] <= item) {
            0 => (&mut self.first, 0),
            before => (&mut self.rest[before - 1], before),
        }
    }

    /// Says whether `item` is new.
    pub fn insert(&mut self, item: T) -> bool {
        let (chunk, before) = self.chunk_for(item);
        let Err(position) = chunk.binary_search(&item) else {
            return false;
        };
        let is_full = chunk.len() == LONGEST_CHUNK;
        let later = is_full.then(|| chunk.split_off(LONGEST_CHUNK / 2));
        match later {
            None => chunk.insert(position, item),
            Some(later) => {
                self.rest.insert(before, later);
                return self.insert(item);
            }
        }
        self.len += 1;
        true
    }

    /// Says whether `item` was there.
    pub fn remove(&mut self, item: T) -> bool {
        let (chunk, before) = self.chunk_for(item);
        let Ok(position) = chunk.binary_search(&item) else {
            return false;
        };
        chunk.remove(position);
        if chunk.is_empty() && !self.rest.is_empty() {
            match before {
                0 => self.first = self.rest.remove(0),
                _ => drop(self.rest.remove(before - 1)),
            }
        }
        self.len -= 1;
        true
    }

    pub fn bytes(&self) -> usize {
        let items = self.first.capacity() + self.rest.iter().map(Vec::capacity).sum::<usize>();
        items * size_of::<T>() + self.rest.capacity() * size_of::<Vec<T>>()
    }
}
