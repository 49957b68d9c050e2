//! Names and texts, and their numbers, which all clients agree on.
//!
//! A client takes a new number, writes its string, and then claims the string for it. The first claim wins, so
//! whoever finds a number can read its string, wherever a client dies.

use redis::Value as Reply;

use super::entries::{Direction, FIELDS};
use super::{Redis, locked};
use crate::outside::Dictionary;
use crate::{BackendErrorKind, Error, Node, Result, Symbol, Value};

/// A batch larger than this is a load, which would only churn the cache.
const MOST_CACHED_AT_ONCE: usize = 4096;

impl Redis {
    /// How many numbers have been given out.
    pub(super) fn entries(&self, dictionary: Dictionary) -> Result<u32> {
        if locked(&self.link).1.is_old {
            self.check_now()?;
        } else {
            // Any command on shard 0 brings its counters along.
            self.ask::<Reply>(redis::cmd("EXISTS").arg(self.keys.state(0)))?;
        }
        Ok(self.known_entries(dictionary))
    }

    fn known_entries(&self, dictionary: Dictionary) -> u32 {
        locked(&self.link).1.known[dictionary as usize]
    }

    pub(super) fn was_given_out(&self, dictionary: Dictionary, number: u32) -> Result<bool> {
        Ok(number != 0
            && (number <= self.known_entries(dictionary) || number <= self.entries(dictionary)?))
    }

    /// Refuses a node or text that no client was given.
    pub(super) fn check_value(&self, value: Value) -> Result<()> {
        match Dictionary::entry(self.own(value)) {
            Some((dictionary, number)) if !self.was_given_out(dictionary, number)? => {
                Err(dictionary.unknown(number))
            }
            _ => Ok(()),
        }
    }

    /// Whether a string's cached number is sure to be its number still. A name may have been freed by another client.
    fn trusts_cache(&self, dictionary: Dictionary) -> bool {
        dictionary == Dictionary::Texts || locked(&self.link).1.has_name_lease()
    }

    pub(super) fn entry_of(&self, dictionary: Dictionary, string: &str) -> Result<Option<Value>> {
        let is_trusted = self.trusts_cache(dictionary);
        let cached = locked(&self.cache).number(dictionary, string);
        let mut number = cached.filter(|_| is_trusted);
        if number.is_none() {
            number = self.fetch_numbers(dictionary, &[string])?[0];
            number.inspect(|&number| locked(&self.cache).add(dictionary, number, Some(string)));
        }
        Ok(number.map(|it| self.stamps.stamped(dictionary.value(it))))
    }

    pub(super) fn string_of(&self, dictionary: Dictionary, value: Value) -> Result<Option<String>> {
        let entry = Dictionary::entry(self.own(value));
        let Some((_, number)) = entry.filter(|it| it.0 == dictionary) else {
            return Ok(None);
        };
        if let Some(cached) = locked(&self.cache).string(dictionary, number) {
            return Ok(cached.map(Into::into));
        }
        let string = self.fetch_strings(dictionary, &[number])?.remove(0);
        if string.is_none()
            && dictionary == Dictionary::Texts
            && self.was_given_out(dictionary, number)?
        {
            return Err(BackendErrorKind::Damaged.error(format_args!(
                "the graph at {} is damaged: the server has lost the characters of text {number}",
                self.url
            )));
        }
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
                if string.is_some() || dictionary == Dictionary::Nodes {
                    locked(&self.cache).add_one_way(dictionary, number, string.as_deref());
                }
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
                values[at] = self.stamps.stamped(dictionary.value(number));
            }
        }
        Ok(values)
    }

    fn enter_in(&self, dictionary: Dictionary, strings: &[Option<&str>]) -> Result<Vec<u32>> {
        let is_trusted = self.trusts_cache(dictionary);
        let cached = |string: &Option<&str>| {
            locked(&self.cache).number(dictionary, string.filter(|_| is_trusted)?)
        };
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
        if self.url.is_cluster {
            let (places, strings) = named(&uncached);
            let found = places.iter().map(|&at| numbers[at]).zip(strings);
            let found = Vec::from_iter(found.filter(|it| it.0 != 0));
            for removed in self.restore_strings(dictionary, &found)? {
                let holders = numbers.iter_mut().filter(|it| **it == removed);
                holders.for_each(|it| *it = 0);
            }
        }
        let new = unknown(&numbers);
        if !new.is_empty() {
            let last = self.allocate(dictionary, new.len())?;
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

    /// Writes the strings that the server has lost while it kept their numbers, which are on other nodes of a cluster.
    /// A node that has been removed since cannot have its name back, so that name is freed. Gives those nodes' numbers.
    fn restore_strings(&self, dictionary: Dictionary, entries: &[(u32, &str)]) -> Result<Vec<u32>> {
        let stored =
            self.fetch_strings(dictionary, &Vec::from_iter(entries.iter().map(|it| it.0)))?;
        let lost = entries.iter().zip(stored).filter(|it| it.1.is_none());
        let mut lost = Vec::from_iter(lost.map(|it| *it.0));
        if lost.is_empty() {
            return Ok(Vec::new());
        }
        self.prepare_to_write()?;
        self.add_entries::<Reply>(dictionary, Direction::ToString, &lost)?;
        if dictionary == Dictionary::Texts {
            return Ok(Vec::new());
        }
        let removed = self.with_tombstones(0, &Vec::from_iter(lost.iter().map(|it| it.0)))?;
        lost.retain(|it| removed.contains(&it.0));
        self.release_names(&lost).map(|()| removed)
    }

    /// Gives each string's number: the one offered, unless another client's claim came first.
    fn claim(&self, dictionary: Dictionary, claims: &[(u32, &str)]) -> Result<Vec<u32>> {
        // A command that was sent twice finds its own entries, so a value that is there is compared.
        let taken = self.add_entries::<String>(dictionary, Direction::ToString, claims)?;
        if taken.iter().any(|(at, string)| string != claims[*at].1) {
            return Err(self.damaged());
        }
        let mut numbers = Vec::from_iter(claims.iter().map(|it| it.0));
        for (at, winner) in self.add_entries(dictionary, Direction::ToNumber, claims)? {
            numbers[at] = Some(winner)
                .filter(|&it| it != 0)
                .ok_or_else(|| self.damaged())?;
        }
        let entries = numbers
            .iter()
            .zip(claims)
            .map(|(&number, it)| (number, it.1));
        let (won, unused): (Vec<_>, Vec<_>) =
            (claims.iter().zip(entries.clone())).partition(|(claim, entry)| claim.0 == entry.0);
        self.saw_entries(dictionary, Direction::ToNumber, entries);
        self.saw_entries(
            dictionary,
            Direction::ToString,
            won.into_iter().map(|it| it.1),
        );

        self.remove_strings(dictionary, &Vec::from_iter(unused.iter().map(|it| it.0.0)))?;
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
                    // A visitor may look each name up again.
                    locked(&self.cache).add(Dictionary::Nodes, number, Some(name));
                    visit(Node::numbered(number), name)?;
                }
            }
        }
        Ok(())
    }
}
