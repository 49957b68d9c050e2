//! A graph's header, and the names of its keys.

use std::hash::{BuildHasher, RandomState};
use std::time::SystemTime;

use ahash::AHashMap;
use redis::cluster_routing::Slot;

use crate::outside::{Dictionary, encoding};
use crate::{BackendErrorKind as Kind, Key, Node};

const FORMAT: u32 = 1;
const SLOTS: usize = 16384;

/// 128 bits that no other call, in any process, is likely to give.
pub(super) fn unique_id() -> String {
    let half = || RandomState::new().hash_one((std::process::id(), SystemTime::now()));
    format!("{:016x}{:016x}", half(), half())
}

pub(super) fn header_key(graph: &str) -> String {
    format!("girl:{graph}:header")
}

/// The format, an id, and a hash tag for each shard. The tags' slots are evenly spaced, so the nodes get equal shares.
pub(super) fn new_header(shards: usize) -> String {
    let slot = |shard| Slot::new(((2 * shard + 1) * SLOTS / (2 * shards)) as u16);
    let mut untagged: AHashMap<_, _> = (0..shards).map(|shard| (slot(shard), shard)).collect();
    let (mut tags, mut candidates) = (
        vec![String::new(); shards],
        (0_u32..).map(|it| format!("{it:x}")),
    );
    while !untagged.is_empty()
        && let Some(tag) = candidates.next()
    {
        if let Some(shard) = untagged.remove(&Some(Slot::for_key(&tag))) {
            tags[shard] = tag;
        }
    }
    format!("{FORMAT} {} {}", unique_id(), tags.join(" "))
}

pub(super) struct Keys {
    graph: String,
    pub header: String,
    /// What each shard's keys start with.
    prefixes: Vec<String>,
}

impl Keys {
    pub fn of(graph: &str, header: String) -> Result<Self, Kind> {
        let mut words = header.split(' ');
        match words.next().and_then(|it| it.parse::<u32>().ok()) {
            Some(FORMAT) => {}
            Some(2..) => return Err(Kind::Newer),
            _ => return Err(Kind::NotAGraph),
        }
        let prefixes: Vec<_> = words
            .skip(1)
            .map(|tag| format!("girl:{graph}:{{{tag}}}"))
            .collect();
        if prefixes.is_empty() {
            return Err(Kind::NotAGraph);
        }
        Ok(Self {
            graph: graph.into(),
            header,
            prefixes,
        })
    }

    pub fn shards(&self) -> usize {
        self.prefixes.len()
    }

    pub fn shard_of(&self, source: Node) -> usize {
        self.shard_of_number(source.number())
    }

    pub fn shard_of_number(&self, number: u32) -> usize {
        number as usize % self.shards()
    }

    pub fn shard_of_string(&self, string: &str) -> usize {
        self.shard_of_number(crc32fast::hash(string.as_bytes()))
    }

    pub fn list(&self, key: Key) -> Vec<u8> {
        [
            self.prefixes[self.shard_of(key.source)].as_bytes(),
            b":",
            &encoding::key(key),
        ]
        .concat()
    }

    pub fn state(&self, shard: usize) -> String {
        self.named(shard, "state")
    }

    pub fn directory(&self, shard: usize) -> String {
        self.named(shard, "lists")
    }

    pub fn index(&self, shard: usize) -> String {
        self.named(shard, "index")
    }

    pub fn receipt(&self, shard: usize, client: &str) -> String {
        self.named(shard, "receipt:") + client
    }

    /// From a string to its number.
    pub fn numbers(&self, dictionary: Dictionary, shard: usize) -> String {
        self.named(shard, ["node_numbers", "text_numbers"][dictionary as usize])
    }

    /// From a number to its string.
    pub fn strings(&self, dictionary: Dictionary, shard: usize) -> String {
        self.named(shard, ["node_names", "texts"][dictionary as usize])
    }

    pub fn counter(&self, dictionary: Dictionary) -> String {
        format!(
            "girl:{}:{}",
            self.graph,
            ["last_node", "last_text"][dictionary as usize]
        )
    }

    fn named(&self, shard: usize, name: &str) -> String {
        [&self.prefixes[shard], name].concat()
    }
}
