//! Notices chains that are too long for chance, so that the table can change its hash.
//!
//! A table starts with a fixed hash, so sizes and timings repeat from run to run. Keys that beat it, by their
//! stride or by design, get a secret one. No result depends on the hash.

/// Walks that a small or unlucky table may make beyond its allowance.
const SLACK: isize = 2048;

#[derive(Clone)]
pub(super) struct Guard {
    /// The longest chain that random keys do not reach.
    longest: usize,
    /// How many overflow cells two insertions may walk, on average. Random keys walk half that at the highest load.
    allowance: isize,
    /// Twice the further walks that would mean that the hash is bad. Bounded, so that it cannot be saved up.
    credit: isize,
}

impl Guard {
    pub fn new(longest: usize, allowance: isize) -> Self {
        Self {
            longest,
            allowance,
            credit: SLACK,
        }
    }

    /// Notes an insertion that walked `walked` overflow cells of a table of `keys`, and says whether to rehash.
    #[inline(always)]
    pub fn objects(&mut self, walked: usize, keys: usize) -> bool {
        self.credit =
            (self.credit + self.allowance - 2 * walked as isize).min(SLACK + keys as isize / 2);
        walked > self.longest || self.credit < 0
    }

    /// A secret odd number for the next hash. The walks that it takes to object again pay for the next rehash.
    pub fn new_secret(&mut self, keys: usize) -> u64 {
        self.credit = SLACK + keys as isize / 2;
        ahash::RandomState::new().hash_one(keys) | 1
    }
}
