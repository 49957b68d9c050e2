//! Seeded triples and questions, as node numbers.

use fastrand::Rng;

/// Nodes 1 to 64 are the links.
pub const LINKS: u32 = 64;
/// How many links each source has, unless a section says otherwise.
pub const DEGREE: u32 = 8;

#[derive(Clone, Copy)]
pub struct Triple {
    pub source: u32,
    pub link: u32,
    pub sink: u32,
}

/// Three sizes spread evenly across the doubling around `middle`, so that no table is met only at its best load.
pub fn across_a_doubling(middle: usize) -> [usize; 3] {
    [-1.0, 0.0, 1.0].map(|step: f64| (middle as f64 * (step / 3.0).exp2()) as usize)
}

/// The `choice`th of a source's links: all differ, and those from its degree on are ones that it lacks.
#[inline]
pub fn link_of(source: u32, choice: u32) -> u32 {
    ((source.wrapping_mul(0x9E37_79B1) >> 26) + 9 * choice) % LINKS + 1
}

/// Single-valued triples in random order, whose sinks are random sources.
pub struct Workload {
    pub nodes: u32,
    pub triples: Vec<Triple>,
}

impl Workload {
    pub fn new(size: usize, degree: u32) -> Self {
        let sources = LINKS + 1..LINKS + 1 + size as u32 / degree;
        let keys = sources
            .clone()
            .flat_map(|source| (0..degree).map(move |choice| (source, link_of(source, choice))));
        Self::with_keys(keys.collect())
    }

    pub fn with_keys(mut keys: Vec<(u32, u32)>) -> Self {
        let mut random = Rng::with_seed(1973);
        random.shuffle(&mut keys);
        let triples = keys.iter().map(|&(source, link)| Triple {
            source,
            link,
            sink: keys[random.usize(..keys.len())].0,
        });
        Self {
            triples: triples.collect(),
            nodes: keys
                .iter()
                .map(|&(source, link)| source.max(link))
                .max()
                .unwrap_or(0),
        }
    }

    /// Triples that are there, drawn at random.
    pub fn hits(&self, count: usize) -> Vec<Triple> {
        let mut random = Rng::with_seed(1);
        (0..count)
            .map(|_| self.triples[random.usize(..self.triples.len())])
            .collect()
    }

    /// Sources that are there, each with a link that it lacks.
    pub fn misses(&self, count: usize) -> Vec<Triple> {
        let mut random = Rng::with_seed(2);
        let lacking = |hit: Triple| Triple {
            link: link_of(hit.source, random.u32(DEGREE..LINKS)),
            sink: 0,
            ..hit
        };
        self.hits(count).into_iter().map(lacking).collect()
    }

    /// Every triple, in another order than they were inserted in.
    pub fn reshuffled(&self) -> Vec<Triple> {
        let mut triples = self.triples.clone();
        Rng::with_seed(3).shuffle(&mut triples);
        triples
    }

    /// Which link a chase takes at each step, and where it ends. Random choices keep it out of short cycles.
    pub fn chase(&self, steps: usize) -> (Vec<u8>, u32) {
        let mut sinks = vec![0; (self.nodes as usize + 1) * DEGREE as usize];
        for triple in &self.triples {
            let choice = (0..DEGREE)
                .find(|&choice| link_of(triple.source, choice) == triple.link)
                .unwrap_or(0);
            sinks[(triple.source * DEGREE + choice) as usize] = triple.sink;
        }
        let mut random = Rng::with_seed(4);
        let choices: Vec<u8> = (0..steps).map(|_| random.u8(..DEGREE as u8)).collect();
        let end = choices.iter().fold(LINKS + 1, |at, &choice| {
            sinks[(at * DEGREE + u32::from(choice)) as usize]
        });
        (choices, end)
    }
}

/// What a right run of finds adds up to.
pub fn sum_of_sinks(triples: &[Triple]) -> u64 {
    triples.iter().map(|triple| u64::from(triple.sink)).sum()
}
