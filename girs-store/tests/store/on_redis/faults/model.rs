//! What the clients were told, and the comparison of the graph with that.

use std::collections::HashMap;
use std::ops::Range;

use girs_store::{Error, Key, Redis, Store, Triple, Value};

use super::Counts;
use crate::on_redis::faults_of;
use crate::triples_of;

/// The nodes up to this one are queues, which all clients add to and take from.
pub const QUEUES: u32 = 6;
/// The link of every list.
pub const LINK: u32 = QUEUES + 1;

/// An item that a client has sent.
pub struct Item {
    pub triple: Triple,
    /// The name of the source that it was meant for.
    owner: String,
    /// The name or text of the sink.
    string: Option<String>,
    is_acknowledged: bool,
    is_taken: bool,
    /// Whether an earlier round found it in the graph. The servers have made it safe since.
    is_settled: bool,
}

impl Item {
    pub fn new(triple: Triple, owner: String, string: Option<String>) -> Self {
        Self {
            triple,
            owner,
            string,
            is_acknowledged: false,
            is_taken: false,
            is_settled: false,
        }
    }
}

#[derive(Default)]
pub struct Model {
    items: Vec<Item>,
    /// The list of each removal that ended in an error, and so may have taken an item or not.
    doubtful_removals: Vec<Key>,
    /// The names and texts that earlier rounds found.
    settled_strings: HashMap<Value, Option<String>>,
    /// For each shard, whether it may lose this round's writes.
    at_risk: Vec<bool>,
    /// How many rounds that may lose writes have begun, and ended.
    pub losses_begun: usize,
    pub losses_ended: usize,
    last_number: i64,
    pub counts: Counts,
}

impl Model {
    pub fn new(store: &mut Redis) -> Self {
        for number in 1..=LINK {
            assert_eq!(
                store.define(&format!("queue {number}")).unwrap().number(),
                number
            );
        }
        Self::default()
    }

    pub fn count(&mut self, what: &str) {
        *self.counts.entry(what.into()).or_default() += 1;
    }

    pub fn fresh_number(&mut self) -> i64 {
        self.last_number += 1;
        self.last_number
    }

    pub fn begin_round(&mut self, at_risk: Vec<bool>) {
        self.losses_begun += usize::from(at_risk.contains(&true));
        self.at_risk = at_risk;
    }

    fn may_lose(&self, key: Key) -> bool {
        self.at_risk[key.source.number() as usize % self.at_risk.len()]
    }

    pub fn sent(&mut self, items: Vec<Item>) -> Range<usize> {
        let first = self.items.len();
        self.items.extend(items);
        first..self.items.len()
    }

    pub fn acknowledged(&mut self, numbers: Range<usize>) {
        self.items[numbers]
            .iter_mut()
            .for_each(|it| it.is_acknowledged = true);
    }

    pub fn taken(&mut self, queue: Key, outcome: &Result<Option<Value>, Error>) {
        match *outcome {
            Ok(None) => {}
            Ok(Some(sink)) => {
                let (triple, may_lose) = (Triple::new(queue, sink), self.may_lose(queue));
                let item = self.items.iter_mut().find(|it| it.triple == triple);
                let item = item.expect("an item was taken that was never added, or had gone");
                assert!(!item.is_taken || may_lose, "{triple:?} was taken twice");
                item.is_taken = true;
                self.count("items taken");
            }
            Err(_) => self.doubtful_removals.push(queue),
        }
    }

    pub fn was_meant_for(&self, triple: Triple, owner: &str) -> bool {
        self.items
            .iter()
            .any(|it| it.triple == triple && it.owner == owner)
    }

    /// A name or text may be missing only if this round's fault can have lost it, or an earlier round found it so.
    fn stored_string(&mut self, store: &Redis, value: Value, context: &str) -> Option<String> {
        let string = match value.as_node() {
            Some(node) => store.name(node).unwrap(),
            None => store.text(value).unwrap_or_else(|error| {
                assert!(error.to_string().contains("lost the characters"), "{error}");
                None
            }),
        };
        let string = string.map(String::from);
        let settled = self.settled_strings.entry(value).or_default();
        assert!(
            settled.is_none() || *settled == string,
            "{context}: {value:?} was {settled:?}"
        );
        settled.clone_from(&string);
        string
    }

    /// Ends a round. Afterwards the model holds exactly what the graph does.
    pub fn check(&mut self, store: &Redis, context: &str) {
        let mut unmatched: HashMap<Triple, Vec<Item>> = HashMap::new();
        for item in self.items.drain(..) {
            unmatched.entry(item.triple).or_default().push(item);
        }
        let mut owners = HashMap::new();
        for triple in triples_of(store) {
            let [name, string] = [triple.source.into(), triple.sink]
                .map(|it| self.stored_string(store, it, context));
            let fits = |item: &Item| {
                name.as_ref().is_none_or(|it| *it == item.owner)
                    && (string.is_none() || string == item.string)
            };
            let candidates = unmatched.entry(triple).or_default();
            // A lost item and a later one can have the same numbers, and then it is the later one that is there.
            let found = candidates
                .iter()
                .rposition(|it| it.is_acknowledged && fits(it));
            let Some(at) = found.or_else(|| candidates.iter().rposition(fits)) else {
                panic!(
                    "{context}: {triple:?} ({name:?}, {string:?}) is doubled, or on the wrong node"
                );
            };
            let mut item = candidates.remove(at);
            let owner = owners
                .entry(triple.source)
                .or_insert_with(|| item.owner.clone());
            assert_eq!(*owner, item.owner, "{context}: two nodes have become one");
            let is_nameless = name.is_none() && !item.owner.starts_with('$');
            let has_lost_string = is_nameless || string != item.string;
            assert!(
                !has_lost_string || self.losses_begun > 0,
                "{context}: {triple:?} has lost a string"
            );
            assert!(
                !item.is_taken || self.may_lose(triple.key()),
                "{context}: {triple:?} was taken, and is there"
            );
            (item.is_acknowledged, item.is_taken, item.is_settled) = (true, false, true);
            self.items.push(item);
            self.count("items checked");
        }
        for item in unmatched
            .into_values()
            .flatten()
            .filter(|it| it.is_acknowledged && !it.is_taken)
        {
            let list = item.triple.key();
            if !item.is_settled && self.may_lose(list) {
                self.count("items that the server lost");
            } else if let Some(at) = self.doubtful_removals.iter().position(|&it| it == list) {
                self.doubtful_removals.remove(at);
            } else {
                panic!("{context}: {:?} of {} is lost", item.triple, item.owner);
            }
        }
        self.doubtful_removals.clear();
        self.losses_ended = self.losses_begun;

        // The two directions of a dictionary's entry are on different shards, so a node can lose one of them.
        let is_half_entry = |fault: &String| {
            ["has no string", "has no characters", "does not find it"]
                .iter()
                .any(|it| fault.contains(it))
        };
        let mut faults = faults_of(store);
        faults.retain(|it| self.losses_begun == 0 || !is_half_entry(it));
        assert_eq!(faults, [""; 0], "{context}");
    }
}
