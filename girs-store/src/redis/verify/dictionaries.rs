//! Checking both directions of the dictionaries, against each other and against the lists.

use std::collections::BTreeSet;

use super::Faults;
use super::lists::list_name;
use crate::outside::Dictionary;
use crate::redis::{Redis, locked};
use crate::{Key, Result, Value};

fn noun(dictionary: Dictionary) -> &'static str {
    ["node", "text"][dictionary as usize]
}

impl Redis {
    /// Checks each node and text of the lists: that it was given out, and that its string leads back to it.
    pub(super) fn verify_strings(
        &self,
        shard: usize,
        lists: &[(Key, Vec<Value>)],
        faults: &mut Faults,
    ) -> Result<()> {
        let ends = lists
            .iter()
            .flat_map(|it| [it.0.source.into(), it.0.link.into()]);
        let values = ends.chain(lists.iter().flat_map(|it| it.1.iter().copied()));
        for dictionary in Dictionary::BOTH {
            let entries = values.clone().filter_map(Dictionary::entry);
            let numbers =
                BTreeSet::from_iter(entries.filter(|it| it.0 == dictionary).map(|it| it.1));
            let (numbers, noun) = (Vec::from_iter(numbers), noun(dictionary));
            let (limit, mut named) = (self.highest_on(dictionary, shard)?, Vec::new());
            for (&number, string) in numbers
                .iter()
                .zip(self.fetch_strings(dictionary, &numbers)?)
            {
                if number > limit {
                    faults.insert(format!(
                        "{noun} {number} is on a list, and is above the highest number given out"
                    ));
                } else if string.is_none() && dictionary == Dictionary::Texts {
                    let text = self.stamps.stamped(dictionary.value(number));
                    let holders = lists.iter().filter(|it| it.1.contains(&text));
                    faults.extend(holders.map(|it| {
                        format!(
                            "{} has text {number}, which has no characters",
                            list_name(it.0)
                        )
                    }));
                }
                named.extend(string.map(|it| (number, it)));
            }
            let strings = Vec::from_iter(named.iter().map(|it| it.1.as_str()));
            for ((number, string), owner) in
                named.iter().zip(self.fetch_numbers(dictionary, &strings)?)
            {
                if owner != Some(*number) {
                    faults.insert(format!(
                        "{noun} {number} is {string:?}, and a look-up of that does not find it"
                    ));
                }
            }
        }
        Ok(())
    }

    /// The highest number that the shard may hold.
    fn highest_on(&self, dictionary: Dictionary, shard: usize) -> Result<u32> {
        let state = locked(&self.link).1.shards[shard].clone();
        match state.epoch {
            Some(_) => Ok(state.marks[dictionary as usize]),
            None => self.entries(dictionary),
        }
    }

    /// Checks that each string's number leads back to it. A number's string with no claim is left by a client that died.
    pub(super) fn verify_numbers(
        &self,
        dictionary: Dictionary,
        shard: usize,
        faults: &mut Faults,
    ) -> Result<()> {
        let noun = noun(dictionary);
        self.each_page_of_hash(&self.keys.numbers(dictionary, shard), |fields| {
            let (limit, mut entries) = (self.highest_on(dictionary, shard)?, Vec::new());
            for (string, number) in fields {
                let string = String::from_utf8_lossy(&string).into_owned();
                let number = String::from_utf8_lossy(&number).parse::<u32>().ok();
                match number.filter(|it| (1..=limit).contains(it)) {
                    Some(number) if self.keys.shard_of_string(&string) == shard => {
                        entries.push((number, string))
                    }
                    Some(_) => {
                        _ = faults.insert(format!(
                            "the {noun} {string:?} is on shard {shard}, which is not its own"
                        ))
                    }
                    None => {
                        _ = faults.insert(format!(
                            "the {noun} {string:?} has a number that was not given out"
                        ))
                    }
                }
            }
            let stored =
                self.fetch_strings(dictionary, &Vec::from_iter(entries.iter().map(|it| it.0)))?;
            for ((number, string), stored) in entries.into_iter().zip(stored) {
                if stored.as_ref() != Some(&string) {
                    let stored = stored.map_or("has no string".into(), |it| format!("is {it:?}"));
                    faults.insert(format!(
                        "{string:?} is looked up as {noun} {number}, which {stored}"
                    ));
                }
            }
            Ok(())
        })
    }
}
