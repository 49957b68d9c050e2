//! Compressed sparse rows: many lists end to end in one array, with the place where each starts.

/// Rows that are numbered from 0. Row `n` is `items[starts[n]..starts[n + 1]]`.
#[derive(Clone)]
pub(super) struct Csr<T> {
    pub starts: Vec<u32>,
    pub items: Vec<T>,
}

impl<T: Copy> Csr<T> {
    /// No rows, and room for this many rows and items.
    pub fn with_capacity(rows: usize, items: usize) -> Self {
        let mut starts = Vec::with_capacity(rows + 1);
        starts.push(0);
        Self {
            starts,
            items: Vec::with_capacity(items),
        }
    }

    /// Makes a row of the items that were added since the last one.
    #[inline]
    pub fn end_row(&mut self) {
        self.starts.push(self.items.len() as u32);
    }

    /// Puts each item into the row that it comes with, by a counting sort, which keeps their order.
    /// `pairs` is called twice and must give the same both times. `filler` may be any item.
    pub fn grouped<I: Iterator<Item = (usize, T)>>(
        rows: usize,
        filler: T,
        pairs: impl Fn() -> I,
    ) -> Self {
        // `starts[n + 1]` counts row `n`, then follows its next free place, and so ends as the start of row `n + 1`.
        let mut starts = vec![0_u32; rows + 1];
        let ends = &mut starts[1..];
        pairs().for_each(|(row, _)| ends[row] += 1);
        let total = (ends.iter_mut()).fold(0, |start, end| start + std::mem::replace(end, start));
        let mut items = Vec::new();
        crate::hints::reserve(&mut items, total as usize);
        items.resize(total as usize, filler);
        pairs().for_each(|(row, item)| {
            items[ends[row] as usize] = item;
            ends[row] += 1;
        });
        Self { starts, items }
    }

    pub fn rows(&self) -> usize {
        self.starts.len() - 1
    }

    #[inline]
    pub fn row(&self, row: usize) -> &[T] {
        &self.items[self.starts[row] as usize..self.starts[row + 1] as usize]
    }
}
