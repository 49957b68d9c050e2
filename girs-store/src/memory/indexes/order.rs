//! Triples sorted by source or by sink: a sorted array with a directory, and the changes since it was made.

use std::collections::{BTreeMap, BTreeSet};

use crate::value::Tag;
use crate::{Form, Node, Triple, Value};

/// A triple as one integer that sorts as its [`Lead`] says. The lowest bit is free for [`GONE`].
type Code = u128;

/// Marks an entry of the sorted array whose triple was deleted.
const GONE: Code = 1;
const NODE_BITS: u32 = 30;
const VALUE_BITS: u32 = 66;

/// The place that an order sorts by first. The others follow as source, link, sink.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Lead {
    Source,
    Sink,
}

impl Lead {
    #[inline]
    fn pack(self, source: Code, link: Code, sink: Code) -> Code {
        let key = source << NODE_BITS | link;
        match self {
            Self::Source => (key << VALUE_BITS | sink) << 1,
            Self::Sink => (sink << (2 * NODE_BITS) | key) << 1,
        }
    }

    #[inline]
    pub fn encode(self, triple: Triple) -> Code {
        let Triple { source, link, sink } = triple;
        self.pack(node_code(source), node_code(link), value_code(sink))
    }

    #[inline]
    fn decode(self, code: Code) -> Triple {
        let (key, sink) = match self {
            Self::Source => ((code >> (VALUE_BITS + 1)) as u64, code >> 1),
            Self::Sink => ((code >> 1) as u64, code >> (2 * NODE_BITS + 1)),
        };
        let node = |bits: u64| Node::numbered((bits & ((1 << NODE_BITS) - 1)) as u32);
        Triple {
            source: node(key >> NODE_BITS),
            link: node(key),
            sink: Value {
                tag: match (sink >> 64) as u8 & 3 {
                    0 => Tag::Node,
                    1 => Tag::Int,
                    2 => Tag::Float,
                    _ => Tag::Text,
                },
                bits: sink as u64,
            },
        }
    }

    /// The first and last code that `form` allows.
    #[inline]
    fn bounds(self, form: Form) -> (Code, Code) {
        let filled = |node: Code, value: Code| {
            self.pack(
                form.source.map_or(node, node_code),
                form.link.map_or(node, node_code),
                form.sink.map_or(value, value_code),
            )
        };
        let last = filled((1 << NODE_BITS) - 1, (1 << VALUE_BITS) - 1);
        (filled(0, 0), last | GONE)
    }

    /// The bits after the leading place.
    #[inline]
    fn rest(self) -> Code {
        match self {
            Self::Source => (2 << (NODE_BITS + VALUE_BITS)) - 1,
            Self::Sink => (2 << (2 * NODE_BITS)) - 1,
        }
    }
}

#[inline]
fn node_code(node: Node) -> Code {
    node.number().into()
}

#[inline]
fn value_code(value: Value) -> Code {
    let tag: Code = match value.tag {
        Tag::Node => 0,
        Tag::Int => 1,
        Tag::Float => 2,
        Tag::Text => 3,
    };
    tag << 64 | Code::from(value.bits)
}

/// Codes in ascending order, cut into buckets of equal width so that a search starts next to its goal.
#[derive(Clone, Default)]
struct Sorted {
    codes: Vec<Code>,
    /// Where each bucket starts, and then where the last ends.
    starts: Vec<u32>,
    least: Code,
    shift: u32,
}

impl Sorted {
    /// Sorts by distributing into the buckets, which takes linear time when the codes are spread evenly.
    fn new(unsorted: &[Code]) -> Self {
        let (least, most) = (unsorted.iter()).fold((Code::MAX, 0), |(least, most), &code| {
            (least.min(code), most.max(code))
        });
        let width = most.saturating_sub(least);
        let bucket_bits = unsorted.len().next_power_of_two().ilog2();
        let shift = (Code::BITS - width.leading_zeros()).saturating_sub(bucket_bits);
        let bucket = |code: Code| ((code - least) >> shift) as usize;

        let mut starts = vec![0_u32; (width >> shift) as usize + 2];
        unsorted.iter().for_each(|&code| starts[bucket(code)] += 1);
        let mut total = 0;
        for end in &mut starts {
            total += *end;
            *end = total;
        }
        let mut codes = vec![0; unsorted.len()];
        for &code in unsorted.iter().rev() {
            let start = &mut starts[bucket(code)];
            *start -= 1;
            codes[*start as usize] = code;
        }
        for ends in starts.windows(2).filter(|ends| ends[1] - ends[0] > 1) {
            codes[ends[0] as usize..ends[1] as usize].sort_unstable();
        }
        Self {
            codes,
            starts,
            least,
            shift,
        }
    }

    /// How many codes are below `code`.
    #[inline]
    fn rank(&self, code: Code) -> usize {
        let bucket = code.saturating_sub(self.least) >> self.shift;
        if bucket >= self.starts.len() as Code - 1 {
            return self.codes.len();
        }
        let start = self.starts[bucket as usize] as usize;
        let end = self.starts[bucket as usize + 1] as usize;
        start + self.codes[start..end].partition_point(|&other| other < code)
    }
}

/// A set of triples in one order. It remembers repeats, so that a triple stays until its last copy goes.
#[derive(Clone)]
pub(super) struct Order {
    lead: Lead,
    sorted: Sorted,
    /// Triples that `sorted` has no entry for.
    added: BTreeSet<Code>,
    /// For a triple that is on its list more than once, the copies beyond the first.
    repeats: BTreeMap<Code, u32>,
    /// For a value of the leading place, how many more triples it has than entries in `sorted`.
    growth: BTreeMap<Code, isize>,
    /// How many values the leading place has.
    leads: usize,
    changes: usize,
}

impl Order {
    pub fn new(lead: Lead, codes: &[Code]) -> Self {
        let mut sorted = Sorted::new(codes);
        let mut repeats = BTreeMap::new();
        let mut leads = usize::from(!codes.is_empty());
        for pair in sorted.codes.windows(2) {
            leads += usize::from(pair[0] ^ pair[1] > lead.rest());
            if pair[0] == pair[1] {
                *repeats.entry(pair[0]).or_default() += 1;
            }
        }
        if !repeats.is_empty() {
            sorted.codes.dedup();
            sorted = Sorted::new(&sorted.codes);
        }
        Self {
            lead,
            sorted,
            added: BTreeSet::new(),
            repeats,
            growth: BTreeMap::new(),
            leads,
            changes: 0,
        }
    }

    pub fn leads(&self) -> usize {
        self.leads
    }

    /// How many triples have the leading place of `form`.
    pub fn count(&self, form: Form) -> usize {
        self.count_lead(self.lead.bounds(form).0)
    }

    fn count_lead(&self, code: Code) -> usize {
        let last = code | self.lead.rest();
        let entries = self.sorted.rank(last + 1) - self.sorted.rank(last - self.lead.rest());
        entries.saturating_add_signed(self.growth.get(&last).copied().unwrap_or(0))
    }

    /// Adds to `found` up to `limit` triples of `form` that follow `after`. They must be one range of this order.
    #[inline]
    pub fn read(&self, form: Form, after: Option<Triple>, limit: usize, found: &mut Vec<Triple>) {
        let (first, last) = self.lead.bounds(form);
        let first = after.map_or(first, |after| first.max(self.lead.encode(after) + 2));
        if self.changes > 0 {
            let codes = self.merged(first, last).take(limit);
            return found.extend(codes.map(|code| self.lead.decode(code)));
        }
        let codes = &self.sorted.codes[self.sorted.rank(first)..];
        let within = codes.iter().take(limit).take_while(|&&code| code <= last);
        let codes = codes[..within.count()].iter();
        // One loop for each lead, with its shifts as constants.
        match self.lead {
            Lead::Source => found.extend(codes.map(|&code| Lead::Source.decode(code))),
            Lead::Sink => found.extend(codes.map(|&code| Lead::Sink.decode(code))),
        }
    }

    fn merged(&self, first: Code, last: Code) -> impl Iterator<Item = Code> {
        let within = move |code: &&Code| **code <= last;
        let entries = self.sorted.codes[self.sorted.rank(first)..].iter();
        let mut old = (entries.take_while(within))
            .filter(|&code| code & GONE == 0)
            .peekable();
        let mut new = self.added.range(first..).take_while(within).peekable();
        std::iter::from_fn(move || {
            let earlier = |code: &&Code| old.peek().is_none_or(|other| code < other);
            new.next_if(earlier).or_else(|| old.next()).copied()
        })
    }

    fn entry(&mut self, code: Code) -> Option<&mut Code> {
        let rank = self.sorted.rank(code);
        (self.sorted.codes.get_mut(rank)).filter(|entry| **entry & !GONE == code)
    }

    pub fn add(&mut self, triple: Triple) {
        let code = self.lead.encode(triple);
        let is_new = match self.entry(code) {
            Some(entry) => std::mem::replace(entry, code) != code,
            None => self.added.insert(code),
        };
        if is_new {
            self.leads += usize::from(self.count_lead(code) == 0);
            self.changed(code, 1);
        } else {
            *self.repeats.entry(code).or_default() += 1;
        }
    }

    pub fn remove(&mut self, triple: Triple) {
        let code = self.lead.encode(triple);
        if let Some(copies) = self.repeats.get_mut(&code) {
            *copies -= 1;
            if *copies == 0 {
                self.repeats.remove(&code);
            }
            return;
        }
        match self.entry(code) {
            Some(entry) => *entry |= GONE,
            None => drop(self.added.remove(&code)),
        }
        self.leads -= usize::from(self.count_lead(code) == 1);
        self.changed(code, -1);
    }

    fn changed(&mut self, code: Code, by: isize) {
        *self.growth.entry(code | self.lead.rest()).or_default() += by;
        self.changes += 1;
        // Sorting again after a fixed share of changes keeps the cost of each one constant.
        if self.changes > 16 + self.sorted.codes.len() / 8 {
            self.sorted = Sorted::new(&self.merged(0, Code::MAX).collect::<Vec<_>>());
            self.added.clear();
            self.growth.clear();
            self.changes = 0;
        }
    }

    pub fn bytes(&self) -> usize {
        let tree_entries = self.added.len() + self.repeats.len() + self.growth.len();
        size_of::<Self>()
            + self.sorted.codes.capacity() * size_of::<Code>()
            + self.sorted.starts.capacity() * size_of::<u32>()
            + tree_entries * 2 * size_of::<Code>()
    }
}
