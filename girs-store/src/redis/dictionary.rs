//! Names and texts, and their numbers, which all clients agree on.
//!
//! A client takes a new number, writes its string, and then claims the string for it. The first claim wins, so
//! whoever finds a number can read its string, wherever a client dies.

use std::sync::atomic::Ordering;

use redis::{Cmd, FromRedisValue, Value as Reply};

use super::{Redis, locked};
use crate::outside::Dictionary;
use crate::{Error, Node, Result, Symbol, Value};

/// The most fields in one command.
const FIELDS: usize = 1000;
/// A batch larger than this is a load, which would only churn the cache.
const MOST_CACHED_AT_ONCE: usize = 4096;

impl Redis {
    /// Runs `verb` on hashes, with each item's arguments in a command for its shard. Gives each command's reply, and
    /// where its items are in `items`.
    fn by_shard<I, T: FromRedisValue>(
        &self,
        (verb, hash): (&str, impl Fn(usize) -> String),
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
            let mut command = redis::cmd(verb);
            command.arg(hash(group[0].0));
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

    fn fetch_numbers(&self, dictionary: Dictionary, strings: &[&str]) -> Result<Vec<Option<u32>>> {
        let command = ("HMGET", |shard| self.keys.numbers(dictionary, shard));
        let shard_of = |string: &&str| self.keys.shard_of_string(string);
        let numbers =
            Self::in_order(self.by_shard(command, strings, shard_of, |to, it| _ = to.arg(it))?);
        if numbers.contains(&Some(0)) {
            return Err(self.damaged());
        }
        self.saw(
            dictionary,
            numbers.iter().flatten().max().copied().unwrap_or(0),
        );
        Ok(numbers)
    }

    fn fetch_strings(
        &self,
        dictionary: Dictionary,
        numbers: &[u32],
    ) -> Result<Vec<Option<String>>> {
        let command = ("HMGET", |shard| self.keys.strings(dictionary, shard));
        let shard_of = |&number: &u32| self.keys.shard_of_number(number);
        Ok(Self::in_order(self.by_shard(
            command,
            numbers,
            shard_of,
            |to, it| _ = to.arg(it),
        )?))
    }

    fn saw(&self, dictionary: Dictionary, number: u32) {
        self.known_entries[dictionary as usize].fetch_max(number, Ordering::Relaxed);
    }

    pub(super) fn entries(&self, dictionary: Dictionary) -> Result<u32> {
        let last: Option<u64> = self.ask(redis::cmd("GET").arg(self.keys.counter(dictionary)))?;
        let entries = u32::try_from(last.unwrap_or(0)).unwrap_or(u32::MAX);
        self.saw(dictionary, entries);
        Ok(entries)
    }

    /// Refuses a node or text that no client was given.
    pub(super) fn check_value(&self, value: Value) -> Result<()> {
        let Some((dictionary, number)) = Dictionary::entry(value) else {
            return Ok(());
        };
        let known = self.known_entries[dictionary as usize].load(Ordering::Relaxed);
        if number == 0 || number > known && number > self.entries(dictionary)? {
            return Err(dictionary.unknown(number));
        }
        Ok(())
    }

    pub(super) fn entry_of(&self, dictionary: Dictionary, string: &str) -> Result<Option<Value>> {
        let mut number = locked(&self.cache).number(dictionary, string);
        if number.is_none() {
            number = self.fetch_numbers(dictionary, &[string])?[0];
            number.inspect(|&number| locked(&self.cache).add(dictionary, number, Some(string)));
        }
        Ok(number.map(|it| dictionary.value(it)))
    }

    pub(super) fn string_of(&self, dictionary: Dictionary, value: Value) -> Result<Option<String>> {
        let Some((_, number)) = Dictionary::entry(value).filter(|it| it.0 == dictionary) else {
            return Ok(None);
        };
        if let Some(cached) = locked(&self.cache).string(dictionary, number) {
            return Ok(cached.map(Into::into));
        }
        let string = self.fetch_strings(dictionary, &[number])?.remove(0);
        Ok(string.inspect(|string| {
            _ = locked(&self.cache).add_one_way(dictionary, number, Some(string))
        }))
    }

    /// Caches the strings of values that were read from lists.
    pub(super) fn prefetch(&self, values: &[Value]) -> Result<()> {
        for dictionary in Dictionary::BOTH {
            let entries = values.iter().filter_map(|&it| Dictionary::entry(it));
            let mut numbers: Vec<_> = entries
                .filter(|it| it.0 == dictionary)
                .map(|it| it.1)
                .collect();
            numbers.sort_unstable();
            numbers.dedup();
            numbers.retain(|&number| locked(&self.cache).string(dictionary, number).is_none());
            for (&number, string) in numbers
                .iter()
                .zip(self.fetch_strings(dictionary, &numbers)?)
            {
                locked(&self.cache).add(dictionary, number, string.as_deref());
            }
        }
        Ok(())
    }

    /// [`Store::make_all`](crate::Store::make_all).
    pub(super) fn enter(&self, symbols: &[Symbol<'_>]) -> Result<Vec<Value>> {
        let mut values = vec![Value::from(0); symbols.len()];
        for dictionary in Dictionary::BOTH {
            let all = symbols.iter().map(|&it| Dictionary::of(it)).enumerate();
            let own = all.filter(|(_, (owner, _))| *owner == dictionary);
            let (places, strings): (Vec<_>, Vec<_>) =
                own.map(|(at, (_, string))| (at, string)).unzip();
            for (at, number) in places.into_iter().zip(self.enter_in(dictionary, &strings)?) {
                values[at] = dictionary.value(number);
            }
        }
        Ok(values)
    }

    fn enter_in(&self, dictionary: Dictionary, strings: &[Option<&str>]) -> Result<Vec<u32>> {
        let cached = |string: &Option<&str>| locked(&self.cache).number(dictionary, (*string)?);
        let mut numbers: Vec<u32> = strings.iter().map(|it| cached(it).unwrap_or(0)).collect();
        let unknown = |numbers: &[u32]| -> Vec<usize> {
            (0..numbers.len()).filter(|&at| numbers[at] == 0).collect()
        };
        let named = |places: &[usize]| -> (Vec<usize>, Vec<&str>) {
            places
                .iter()
                .filter_map(|&at| Some((at, strings[at]?)))
                .unzip()
        };

        let uncached = unknown(&numbers);
        let (places, sought) = named(&uncached);
        for (at, found) in places
            .into_iter()
            .zip(self.fetch_numbers(dictionary, &sought)?)
        {
            numbers[at] = found.unwrap_or(0);
        }
        let new = unknown(&numbers);
        if !new.is_empty() {
            let last: u64 = self.ask(
                redis::cmd("INCRBY")
                    .arg(self.keys.counter(dictionary))
                    .arg(new.len()),
            )?;
            let last = u32::try_from(last).map_err(|_| dictionary.full())?;
            self.saw(dictionary, last);
            new.iter()
                .rev()
                .zip((1..=last).rev())
                .for_each(|(&at, number)| numbers[at] = number);
            let (places, claimed) = named(&new);
            let claims: Vec<_> = places.iter().map(|&at| numbers[at]).zip(claimed).collect();
            for (at, number) in places.into_iter().zip(self.claim(dictionary, &claims)?) {
                numbers[at] = number;
            }
        }
        if strings.len() <= MOST_CACHED_AT_ONCE {
            uncached
                .into_iter()
                .for_each(|at| locked(&self.cache).add(dictionary, numbers[at], strings[at]));
        }
        Ok(numbers)
    }

    /// Gives each string's number: the one offered, unless another client's claim came first.
    fn claim(&self, dictionary: Dictionary, claims: &[(u32, &str)]) -> Result<Vec<u32>> {
        let strings = |shard| self.keys.strings(dictionary, shard);
        let shard_of = |claim: &(u32, &str)| self.keys.shard_of_number(claim.0);
        self.by_shard::<_, Reply>(("HSET", strings), claims, shard_of, |to, it| _ = to.arg(it))?;
        let won: Vec<bool> = self.ask_all(claims.iter().map(|&(number, string)| {
            let numbers = self
                .keys
                .numbers(dictionary, self.keys.shard_of_string(string));
            redis::cmd("HSETNX")
                .arg(numbers)
                .arg(string)
                .arg(number)
                .take()
        }))?;

        // A claim that was sent twice loses to itself, so the loser's number is compared before it is given up.
        let (places, lost): (Vec<_>, Vec<_>) = (0..claims.len())
            .filter(|&at| !won[at])
            .map(|at| (at, claims[at].1))
            .unzip();
        let (mut numbers, mut unused) = (Vec::from_iter(claims.iter().map(|it| it.0)), Vec::new());
        for (at, winner) in places
            .into_iter()
            .zip(self.fetch_numbers(dictionary, &lost)?)
        {
            numbers[at] = winner.ok_or_else(|| self.damaged())?;
            unused.extend((numbers[at] != claims[at].0).then_some(claims[at]));
        }
        self.by_shard::<_, Reply>(("HDEL", strings), &unused, shard_of, |to, it| {
            _ = to.arg(it.0)
        })?;
        Ok(numbers)
    }

    /// [`Store::each_name`](crate::Store::each_name).
    pub(super) fn visit_names<E: From<Error>>(
        &self,
        mut visit: impl FnMut(Node, &str) -> Result<(), E>,
    ) -> Result<(), E> {
        let mut all = 1..=self.entries(Dictionary::Nodes)?;
        while !all.is_empty() {
            let page = Vec::from_iter(all.by_ref().take(8 * FIELDS));
            let names = self.fetch_strings(Dictionary::Nodes, &page)?;
            let (numbers, names): (Vec<u32>, Vec<&str>) = page
                .iter()
                .zip(&names)
                .filter_map(|(&number, name)| Some((number, name.as_deref()?)))
                .unzip();
            let owners = self.fetch_numbers(Dictionary::Nodes, &names)?;
            for ((number, name), owner) in numbers.into_iter().zip(names).zip(owners) {
                if owner == Some(number) {
                    visit(Node::numbered(number), name)?;
                }
            }
        }
        Ok(())
    }
}
