//! From a key to the number of its row.

use crate::value::Tag;
use crate::{Node, Value};

/// What an index can be keyed by.
pub(super) trait RowKey: Copy + Ord {
    /// A number that never falls as keys rise. The more evenly these spread, the faster a key is found.
    fn number(self) -> u64;

    /// The key with this number, if numbers tell keys apart.
    fn with_number(number: u64) -> Option<Self>;
}

impl RowKey for Node {
    #[inline]
    fn number(self) -> u64 {
        Node::number(self).into()
    }

    fn with_number(number: u64) -> Option<Self> {
        Some(Node::numbered(number as u32))
    }
}

/// A number or a text as a key. Its bits are multiplied by an odd constant, which keeps different values apart and
/// spreads them over all numbers.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Literal(u64, Tag);

impl From<Value> for Literal {
    #[inline]
    fn from(value: Value) -> Self {
        Self(value.bits.wrapping_mul(0x9E37_79B9_7F4A_7C15), value.tag)
    }
}

impl RowKey for Literal {
    #[inline]
    fn number(self) -> u64 {
        self.0
    }

    fn with_number(_: u64) -> Option<Self> {
        None
    }
}

#[derive(Clone)]
pub(super) enum Directory<K> {
    /// A row for each number from `least` on, empty for a key that has no items.
    Dense { least: u64, rows: usize },
    /// A row for each of `keys`, so that a link with few sources does not pay for every node. The keys' numbers are
    /// cut into buckets of equal width, and `buckets` has the first key of each, so a search starts near its goal.
    Sparse {
        keys: Vec<K>,
        buckets: Vec<u32>,
        least: u64,
        shift: u32,
    },
}

impl<K: RowKey> Directory<K> {
    /// A directory of rising `keys`, whose rows start at `starts`. It adds the empty rows that it needs.
    pub fn new(mut keys: Vec<K>, starts: &mut Vec<u32>) -> Self {
        let (Some(first), Some(last)) = (keys.first(), keys.last()) else {
            return Self::Dense { least: 0, rows: 0 };
        };
        let (least, width) = (first.number(), last.number() - first.number());
        let items = starts[keys.len()];
        // Empty rows are worth it while they cost no more than the keys would, or a byte an item.
        let affordable = (3 * keys.len() as u64).max(u64::from(items) / 4);
        if width < affordable && K::with_number(least).is_some() {
            let mut dense = Vec::with_capacity(width as usize + 2);
            for (key, &start) in keys.iter().zip(starts.iter()) {
                dense.resize((key.number() - least) as usize + 1, start);
            }
            dense.push(items);
            *starts = dense;
            let rows = width as usize + 1;
            return Self::Dense { least, rows };
        }
        let bucket_bits = keys.len().ilog2().max(1);
        let shift = (u64::BITS - width.leading_zeros()).saturating_sub(bucket_bits);
        let mut buckets = Vec::with_capacity((width >> shift) as usize + 2);
        for (key, row) in keys.iter().zip(0..) {
            buckets.resize(((key.number() - least) >> shift) as usize + 1, row);
        }
        buckets.push(keys.len() as u32);
        keys.shrink_to_fit();
        starts.shrink_to_fit();
        Self::Sparse {
            keys,
            buckets,
            least,
            shift,
        }
    }

    #[inline(always)]
    pub fn row_of(&self, key: K) -> Option<usize> {
        match self {
            Self::Dense { least, rows } => {
                let row = key.number().wrapping_sub(*least);
                (row < *rows as u64).then_some(row as usize)
            }
            Self::Sparse {
                keys,
                buckets,
                least,
                shift,
            } => {
                let bucket = usize::try_from(key.number().checked_sub(*least)? >> shift).ok()?;
                let &[start, end] = buckets.get(bucket..)?.first_chunk()?;
                let within = keys[start as usize..end as usize].binary_search(&key);
                Some(start as usize + within.ok()?)
            }
        }
    }

    /// The key of each row, in order.
    pub fn keys(&self) -> impl Iterator<Item = K> {
        let (numbers, keys) = match self {
            Self::Dense { least, rows } => (*least..least + *rows as u64, &[][..]),
            Self::Sparse { keys, .. } => (0..0, &keys[..]),
        };
        (numbers.filter_map(K::with_number)).chain(keys.iter().copied())
    }

    pub fn bytes(&self) -> usize {
        match self {
            Self::Dense { .. } => 0,
            Self::Sparse { keys, buckets, .. } => {
                keys.capacity() * size_of::<K>() + buckets.capacity() * size_of::<u32>()
            }
        }
    }
}
