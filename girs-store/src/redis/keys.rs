//! A graph's header, and the names of its keys.

use std::hash::{BuildHasher, RandomState};
use std::time::SystemTime;

use ahash::AHashMap;

use super::slots::{SLOTS, slot_of};
use crate::outside::Dictionary;
use crate::outside::encoding::{self, Decoder};
use crate::{BackendErrorKind as Kind, Key, Node};

const FORMAT: u32 = 2;
/// How many characters of a graph's id each of its hash tags starts with.
const ID_IN_TAG: usize = 8;
/// How many markers a graph on a cluster has. Even with two nodes, one is all but sure to be apart from the header.
const MARKERS: usize = 16;
/// What follows the hash tag in the name of a list.
pub(super) const LIST_MARK: &[u8] = b":";
/// What follows it in the name of an attribute list.
pub(super) const ATTRIBUTES_MARK: &[u8] = b"@";

pub(super) fn random() -> u64 {
    RandomState::new().hash_one((std::process::id(), SystemTime::now()))
}

/// 128 bits that no other call, in any process, is likely to give.
pub(super) fn unique_id() -> String {
    format!("{:016x}{:016x}", random(), random())
}

/// What every key of the graph starts with.
pub(super) fn prefix(graph: &str) -> String {
    format!("girl:{graph}:")
}

pub(super) fn header_key(graph: &str) -> String {
    prefix(graph) + "header"
}

/// A key in the header's slot.
pub(super) fn beside_header(graph: &str, name: &str) -> String {
    format!("{}{{{}}}{name}", prefix(graph), header_key(graph))
}

/// Keys in scattered slots which say that the graph exists, so that a lost header is not taken for no graph.
pub(super) fn markers(graph: &str) -> impl Iterator<Item = String> {
    (0..MARKERS).map(move |number| format!("{}exists:{number}", prefix(graph)))
}

/// Where format 1 keeps the last number that was given out.
pub(super) fn old_counter(graph: &str, dictionary: Dictionary) -> String {
    prefix(graph) + ["last_node", "last_text"][dictionary as usize]
}

/// Keys for a new graph. Its hash tags are its own, so it can be built beside another of the same name. Their slots
/// are evenly spaced, so the nodes of a cluster get equal shares.
pub(super) fn new_keys(graph: &str, shards: usize) -> Keys {
    let id = unique_id();
    let slot = |shard| ((2 * shard + 1) * SLOTS / (2 * shards)) as u16;
    let mut untagged: AHashMap<_, _> = (0..shards).map(|shard| (slot(shard), shard)).collect();
    let mut tags = vec![String::new(); shards];
    let mut candidates = (0_u32..).map(|it| format!("{}{it:x}", &id[..ID_IN_TAG]));
    while !untagged.is_empty()
        && let Some(tag) = candidates.next()
    {
        if let Some(shard) = untagged.remove(&slot_of(tag.as_bytes())) {
            tags[shard] = tag;
        }
    }
    let header = format!("{FORMAT} {id} {}", tags.join(" "));
    Keys::of(graph, header.as_bytes()).expect("the header is well formed")
}

pub(super) struct Keys {
    /// The header as the current format has it. An upgrade changes only its first word.
    pub header: String,
    /// Whether the header that was read is still that of format 1.
    pub is_old: bool,
    /// What each shard's keys start with.
    pub prefixes: Vec<String>,
    shard_in_slot: AHashMap<u16, usize>,
}

impl Keys {
    pub fn of(graph: &str, header: &[u8]) -> Result<Self, Kind> {
        let header = String::from_utf8_lossy(header);
        let (version, rest) = header.split_once(' ').unwrap_or((&header, ""));
        let version = match version.parse::<u32>() {
            Ok(version @ 1..=FORMAT) => version,
            Ok(1..) => return Err(Kind::Newer),
            _ => return Err(Kind::NotAGraph),
        };
        let tags = rest.split(' ').skip(1);
        let prefixes = Vec::from_iter(tags.map(|tag| format!("{}{{{tag}}}", prefix(graph))));
        let slots = prefixes.iter().map(|it| slot_of(it.as_bytes()));
        let shard_in_slot: AHashMap<_, _> = slots.zip(0..).collect();
        if prefixes.is_empty() || shard_in_slot.len() < prefixes.len() || rest.contains("  ") {
            return Err(Kind::NotAGraph);
        }
        Ok(Self {
            header: format!("{FORMAT} {rest}"),
            is_old: version < FORMAT,
            prefixes,
            shard_in_slot,
        })
    }

    pub fn shards(&self) -> usize {
        self.prefixes.len()
    }

    /// Whether it was made in format 2, where a tag starts with part of the id. Those of format 1 are shorter.
    pub fn has_own_tags(&self) -> bool {
        let last_tag = self.header.rsplit(' ').next();
        last_tag.is_some_and(|it| it.len() > ID_IN_TAG)
    }

    /// A number that stands for the graph's id, which an upgrade does not change.
    pub fn id(&self) -> u64 {
        let id = self.header.split(' ').nth(1).unwrap_or_default();
        crc32fast::hash(id.as_bytes()).into()
    }

    pub fn shard_in_slot(&self, slot: u16) -> Option<usize> {
        self.shard_in_slot.get(&slot).copied()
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
        self.of_list(LIST_MARK, key)
    }

    /// The attributes of a list's items.
    pub fn attribute_list(&self, key: Key) -> Vec<u8> {
        self.of_list(ATTRIBUTES_MARK, key)
    }

    fn of_list(&self, mark: &[u8], key: Key) -> Vec<u8> {
        let prefix = self.prefixes[self.shard_of(key.source)].as_bytes();
        [prefix, mark, &encoding::key(key)].concat()
    }

    /// The shard and key of a list or an attribute list, if `name` is that of one with this mark.
    pub fn list_named(&self, name: &[u8], mark: &[u8]) -> Option<(usize, Key)> {
        let shard = self.shard_in_slot(slot_of(name))?;
        let rest = name.strip_prefix(self.prefixes[shard].as_bytes())?;
        let key = Decoder::whole(rest.strip_prefix(mark)?, Decoder::key)?;
        Some((shard, key))
    }

    pub fn state(&self, shard: usize) -> String {
        self.named(shard, "shard")
    }

    /// Where format 1 keeps the state.
    pub fn old_state(&self, shard: usize) -> String {
        self.named(shard, "state")
    }

    /// A key that never exists. A cluster runs no script that names a missing key while its slot is moving.
    pub fn absent(&self, shard: usize) -> String {
        self.named(shard, "absent")
    }

    pub fn directory(&self, shard: usize) -> String {
        self.named(shard, "lists")
    }

    pub fn index(&self, shard: usize) -> String {
        self.named(shard, "index")
    }

    /// The items of a deleted list that the index still has.
    pub fn deleted(&self, shard: usize) -> String {
        self.named(shard, "deleted")
    }

    /// The nodes whose removal has begun and not finished.
    pub fn removing(&self, shard: usize) -> String {
        self.named(shard, "removing")
    }

    pub fn receipts(&self, shard: usize) -> String {
        self.named(shard, "receipts")
    }

    /// From a string to its number.
    pub fn numbers(&self, dictionary: Dictionary, shard: usize) -> String {
        self.named(shard, ["node_numbers", "text_numbers"][dictionary as usize])
    }

    /// From a number to its string.
    pub fn strings(&self, dictionary: Dictionary, shard: usize) -> String {
        self.named(shard, ["node_names", "texts"][dictionary as usize])
    }

    fn named(&self, shard: usize, name: &str) -> String {
        [&self.prefixes[shard], name].concat()
    }
}
