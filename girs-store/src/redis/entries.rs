//! Reading and writing the hashes of the dictionaries, many entries to a command.

use ahash::AHashMap;
use redis::{Cmd, FromRedisValue, Value as Reply};

use super::scripts::{FORGET, REMOVAL, STRINGS};
use super::view::Entry;
use super::{Redis, locked};
use crate::Result;
use crate::outside::Dictionary;

/// The most fields in one command.
pub(super) const FIELDS: usize = 1000;

/// The two hashes of a dictionary on each shard.
#[derive(Clone, Copy)]
pub(super) enum Direction {
    ToNumber,
    ToString,
}

impl Redis {
    /// Adds each item's arguments to a command for its shard, which `start` begins. Gives each command's reply, and
    /// where its items are in `items`.
    fn by_shard<I, T: FromRedisValue>(
        &self,
        start: impl Fn(usize) -> Cmd,
        items: &[I],
        shard_of: impl Fn(&I) -> usize,
        add: impl Fn(&mut Cmd, &I),
    ) -> Result<Vec<(Vec<usize>, T)>> {
        let mut places: Vec<_> = items.iter().map(shard_of).zip(0..).collect();
        places.sort_unstable();
        let groups = places
            .chunk_by(|a, b| a.0 == b.0)
            .flat_map(|it| it.chunks(FIELDS));
        let commands = groups.clone().map(|group| {
            let mut command = start(group[0].0);
            group
                .iter()
                .for_each(|&(_, at)| add(&mut command, &items[at]));
            command
        });
        let replies = self.ask_all(commands)?;
        Ok(groups
            .map(|group| group.iter().map(|it| it.1).collect())
            .zip(replies)
            .collect())
    }

    fn in_order<T: Clone>(replies: Vec<(Vec<usize>, Vec<Option<T>>)>) -> Vec<Option<T>> {
        let mut fields = vec![None; replies.iter().map(|it| it.0.len()).sum()];
        for (at, field) in replies
            .into_iter()
            .flat_map(|(places, found)| places.into_iter().zip(found))
        {
            fields[at] = field;
        }
        fields
    }

    pub(super) fn fetch_numbers(
        &self,
        dictionary: Dictionary,
        strings: &[&str],
    ) -> Result<Vec<Option<u32>>> {
        let start = |shard| {
            redis::cmd("HMGET")
                .arg(self.keys.numbers(dictionary, shard))
                .take()
        };
        let shard_of = |string: &&str| self.keys.shard_of_string(string);
        let numbers =
            Self::in_order(self.by_shard(start, strings, shard_of, |to, it| _ = to.arg(it))?);
        if numbers.contains(&Some(0)) {
            return Err(self.damaged());
        }
        let found = numbers.iter().zip(strings);
        self.saw_entries(
            dictionary,
            Direction::ToNumber,
            found.filter_map(|it| Some(((*it.0)?, *it.1))),
        );
        Ok(numbers)
    }

    pub(super) fn fetch_strings(
        &self,
        dictionary: Dictionary,
        numbers: &[u32],
    ) -> Result<Vec<Option<String>>> {
        let start = |shard| {
            redis::cmd("HMGET")
                .arg(self.keys.strings(dictionary, shard))
                .take()
        };
        let shard_of = |&number: &u32| self.keys.shard_of_number(number);
        Ok(Self::in_order(self.by_shard(
            start,
            numbers,
            shard_of,
            |to, it| _ = to.arg(it),
        )?))
    }

    fn shard_of_entry(&self, direction: Direction, (number, string): (u32, &str)) -> usize {
        match direction {
            Direction::ToNumber => self.keys.shard_of_string(string),
            Direction::ToString => self.keys.shard_of_number(number),
        }
    }

    fn hash(&self, dictionary: Dictionary, direction: Direction, shard: usize) -> String {
        match direction {
            Direction::ToNumber => self.keys.numbers(dictionary, shard),
            Direction::ToString => self.keys.strings(dictionary, shard),
        }
    }

    /// Tells the view of the newest entry on each shard, by which it can later tell whether the shard lost any.
    pub(super) fn saw_entries<'a>(
        &self,
        dictionary: Dictionary,
        direction: Direction,
        entries: impl Iterator<Item = (u32, &'a str)>,
    ) {
        let mut newest = AHashMap::new();
        for entry in entries {
            let held = newest
                .entry(self.shard_of_entry(direction, entry))
                .or_insert(entry);
            *held = entry.max(*held);
        }
        for (shard, (number, string)) in newest {
            let (field, value) = match direction {
                Direction::ToNumber => (string.into(), number.to_string()),
                Direction::ToString => (number.to_string(), string.into()),
            };
            let (hash, entry) = (
                self.hash(dictionary, direction, shard),
                Entry {
                    dictionary,
                    shard,
                    number,
                    field,
                    value,
                },
            );
            locked(&self.link).1.saw_entry(hash, entry);
        }
    }

    /// Calls `strings.lua`. Gives the position of each entry whose field had a value already, with that value.
    pub(super) fn add_entries<T: FromRedisValue>(
        &self,
        dictionary: Dictionary,
        direction: Direction,
        entries: &[(u32, &str)],
    ) -> Result<Vec<(usize, T)>> {
        let start = |shard| {
            let hash = self.hash(dictionary, direction, shard);
            self.on_shard(&STRINGS, shard, 1).arg(hash).take()
        };
        let shard_of = |&entry: &(u32, &str)| self.shard_of_entry(direction, entry);
        let add = |call: &mut Cmd, &(number, string): &(u32, &str)| match direction {
            Direction::ToNumber => _ = call.arg(string).arg(number),
            Direction::ToString => _ = call.arg(number).arg(string),
        };
        let mut all = Vec::new();
        for (places, taken) in self.by_shard::<_, Vec<(usize, T)>>(start, entries, shard_of, add)? {
            all.extend(taken.into_iter().map(|(at, value)| (places[at], value)));
        }
        Ok(all)
    }

    /// Frees each name that still leads to the node whose number it is given with.
    pub(super) fn release_names(&self, entries: &[(u32, &str)]) -> Result<()> {
        let start = |shard| {
            let mut call = self.on_shard(&REMOVAL, shard, 1);
            call.arg(self.keys.numbers(Dictionary::Nodes, shard));
            call.arg("release").take()
        };
        let shard_of = |entry: &(u32, &str)| self.keys.shard_of_string(entry.1);
        self.by_shard::<_, Reply>(start, entries, shard_of, |to, it| {
            _ = to.arg(it.1).arg(it.0)
        })?;
        Ok(())
    }

    pub(super) fn remove_strings(&self, dictionary: Dictionary, numbers: &[u32]) -> Result<()> {
        let start = |shard| {
            let hash = self.keys.strings(dictionary, shard);
            self.on_shard(&FORGET, shard, 1).arg(hash).take()
        };
        let shard_of = |&number: &u32| self.keys.shard_of_number(number);
        self.by_shard::<_, Reply>(start, numbers, shard_of, |to, it| _ = to.arg(it))?;
        Ok(())
    }
}
