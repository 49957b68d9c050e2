//! A set of rows that keeps their order of arrival.

use std::sync::LazyLock;

use ahash::RandomState;
use hashbrown::HashTable;
use hashbrown::hash_table::Entry;

use crate::Value;

/// Up to this many rows, looking at each is faster than hashing.
const FEW: usize = 24;

/// No table is ever iterated, so the random seed shows nowhere.
static HASHER: LazyLock<RandomState> = LazyLock::new(RandomState::new);

#[derive(Clone, Default)]
pub(crate) struct RowSet {
    /// The rows, end to end.
    values: Vec<Value>,
    len: usize,
    /// The positions of the first so many rows. It stays empty while the rows are few, or arrive in order.
    table: HashTable<usize>,
    unsorted: bool,
    /// While rows of one value are few, a bit for each: most new values need no search.
    filter: u64,
}

impl RowSet {
    /// The distinct `values`, as rows of one.
    pub fn of(values: impl IntoIterator<Item = Value>) -> Self {
        let mut set = Self::default();
        for value in values {
            set.insert_value(value);
        }
        set
    }

    #[inline]
    pub fn len(&self) -> usize {
        self.len
    }

    #[inline]
    pub fn values(&self) -> &[Value] {
        &self.values
    }

    #[inline]
    pub fn row(&self, position: usize, width: usize) -> &[Value] {
        &self.values[position * width..][..width]
    }

    #[inline]
    pub fn clear(&mut self) {
        // Emptying a table costs its capacity, which one large use must not charge to every later one.
        if self.table.capacity() > 8 * self.len + 256 {
            self.table = HashTable::new();
        }
        self.table.clear();
        self.values.clear();
        (self.len, self.unsorted, self.filter) = (0, false, 0);
    }

    pub fn contains(&self, row: &[Value]) -> bool {
        let at = |position: usize| self.row(position, row.len());
        if self.len <= FEW {
            return (0..self.len).any(|position| at(position) == row);
        }
        if self.unsorted {
            let found = (self.table).find(HASHER.hash_one(row), |&position| at(position) == row);
            return found.is_some();
        }
        let (mut low, mut high) = (0, self.len);
        while low < high {
            let middle = low.midpoint(high);
            if at(middle) < row {
                low = middle + 1;
            } else {
                high = middle;
            }
        }
        low < self.len && at(low) == row
    }

    /// Says whether the row is new. All rows must have one width.
    #[inline]
    pub fn insert(&mut self, row: &[Value]) -> bool {
        if let &[value] = row {
            return self.insert_value(value);
        }
        let is_new = if self.len < FEW {
            !self.contains(row)
        } else {
            self.is_new_among_many(row)
        };
        if is_new {
            self.values.extend(row.iter().copied());
            self.len += 1;
        }
        is_new
    }

    #[inline(always)]
    pub fn insert_value(&mut self, value: Value) -> bool {
        let is_new = if self.len < FEW {
            let number = value.as_node().map_or(0, |node| node.number());
            let bit = 1 << (number.wrapping_mul(0x9E37_79B9) >> 26);
            let is_new = self.filter & bit == 0 || !self.values.contains(&value);
            self.filter |= bit;
            is_new
        } else {
            self.is_new_among_many(&[value])
        };
        if is_new {
            self.values.push(value);
            self.len += 1;
        }
        is_new
    }

    /// Also files the row, if it is new, under the position that it is about to have.
    fn is_new_among_many(&mut self, row: &[Value]) -> bool {
        let (values, width) = (&self.values, row.len());
        let at = |position: usize| &values[position * width..][..width];
        if self.len == FEW && !self.unsorted {
            self.unsorted = !values.chunks(width).is_sorted();
        }
        if !self.unsorted && row >= at(self.len - 1) {
            return row != at(self.len - 1);
        }
        self.unsorted = true;
        let hash = |&position: &usize| HASHER.hash_one(at(position));
        for position in self.table.len()..self.len {
            self.table.insert_unique(hash(&position), position, hash);
        }
        match (self.table).entry(HASHER.hash_one(row), |&position| at(position) == row, hash) {
            Entry::Occupied(_) => false,
            Entry::Vacant(entry) => {
                entry.insert(self.len);
                true
            }
        }
    }

    /// Adds the row that `slots` pick from `values`, and says whether it is new.
    #[inline]
    pub fn insert_picked(&mut self, slots: &[usize], values: &[Value]) -> bool {
        match slots {
            &[slot] => self.insert_value(values[slot]),
            _ => picked(slots, values, |row| self.insert(row)),
        }
    }
}

/// Calls `with` on the values in `slots`. A row of a usual width stays off the heap.
#[inline]
pub(super) fn picked<T>(slots: &[usize], values: &[Value], with: impl FnOnce(&[Value]) -> T) -> T {
    let (mut narrow, wide): ([Value; 6], Vec<Value>);
    with(if slots.len() <= 6 {
        narrow = [0.into(); 6];
        (narrow.iter_mut().zip(slots)).for_each(|(value, &slot)| *value = values[slot]);
        &narrow[..slots.len()]
    } else {
        wide = slots.iter().map(|&slot| values[slot]).collect();
        &wide
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn agrees_with_a_list_whether_rows_are_few_sorted_or_hashed() {
        for sorted_until in [0, FEW as i64, 60, 200] {
            let (mut set, mut list) = (RowSet::default(), Vec::new());
            for turn in 0..200 {
                let number = if turn < sorted_until {
                    turn / 2 * 3
                } else {
                    turn * 37 % 101
                };
                let row = [Value::from(number / 7), Value::from(number % 7)];
                let is_new = !list.contains(&row);
                assert_eq!(set.contains(&row), !is_new);
                assert_eq!(set.insert(&row), is_new);
                list.extend(is_new.then_some(row));
                assert!(list.iter().all(|row| set.contains(row)));
            }
            assert_eq!(set.values(), list.concat());
        }
    }
}
