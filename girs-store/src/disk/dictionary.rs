//! Names and texts, and their numbers.

use super::Disk;
use super::trouble::{Attempt, Trouble};
use crate::outside::Dictionary;
use crate::{Kind, Result, Symbol, Value};

pub(super) fn utf8(bytes: &[u8]) -> Attempt<String> {
    String::from_utf8(bytes.to_vec()).map_err(|_| Trouble::Damaged)
}

impl Disk {
    pub(super) fn entries(&self, dictionary: Dictionary) -> u32 {
        match dictionary {
            Dictionary::Nodes => self.counts.nodes,
            Dictionary::Texts => self.counts.texts,
        }
    }

    pub(super) fn entry_of(&self, dictionary: Dictionary, string: &str) -> Result<Option<Value>> {
        self.read(|tables| {
            let numbers = &tables.dictionaries[dictionary as usize].numbers;
            let node = numbers.decoded(string.as_bytes(), |it| it.node())?;
            Ok(node.map(|it| tables.stamps.stamped(dictionary.value(it.number()))))
        })
    }

    pub(super) fn string_of(&self, dictionary: Dictionary, value: Value) -> Result<Option<String>> {
        let Some((_, number)) = Dictionary::entry(value).filter(|it| it.0 == dictionary) else {
            return Ok(None);
        };
        self.read(|tables| {
            if tables.stamps.is_foreign(value) {
                return Ok(None);
            }
            let row = tables.dictionaries[dictionary as usize]
                .strings
                .get(&number.to_be_bytes())?;
            row.map(|row| utf8(row.value())).transpose()
        })
    }

    /// [`Store::make_all`](crate::Store::make_all). The strings are taken in sorted order, to touch each page once.
    pub(super) fn enter(&mut self, symbols: &[Symbol<'_>]) -> Result<Vec<Value>> {
        let mut sorted = Vec::with_capacity(symbols.len());
        for (at, &symbol) in symbols.iter().enumerate() {
            let (dictionary, string) = Dictionary::of(symbol);
            sorted.extend(string.map(|string| (dictionary as usize, string, at)));
        }
        sorted.sort_unstable();
        let mut known = vec![None; symbols.len()];
        for &(dictionary, string, at) in &sorted {
            known[at] = self.entry_of(Dictionary::BOTH[dictionary], string)?;
        }
        sorted.retain(|&(.., at)| known[at].is_none());

        let mut counts = Dictionary::BOTH.map(|it| self.entries(it));
        let (mut values, mut numbers) = (Vec::with_capacity(symbols.len()), vec![0; symbols.len()]);
        for (at, &symbol) in symbols.iter().enumerate() {
            let (dictionary, _) = Dictionary::of(symbol);
            if known[at].is_none() {
                let count = &mut counts[dictionary as usize];
                *count = count.checked_add(1).ok_or(dictionary.full())?;
                numbers[at] = *count;
            }
            values.push(known[at].unwrap_or(dictionary.value(numbers[at])));
        }
        if known.iter().all(Option::is_some) {
            return Ok(values);
        }
        let (old_texts, texts) = (self.counts.texts, counts[Dictionary::Texts as usize]);
        let starts_run = texts > old_texts && !self.has_own_stamp;
        self.change(|tables| {
            if starts_run {
                tables.start_run(old_texts + 1)?;
            }
            (values.iter_mut()).for_each(|value| *value = tables.stamps.stamped(*value));
            for &(dictionary, string, at) in &sorted {
                (tables.dictionaries[dictionary].numbers)
                    .put(string.as_bytes(), &numbers[at].to_be_bytes())?;
            }
            sorted.sort_unstable_by_key(|&(.., at)| at);
            for &(dictionary, string, at) in &sorted {
                (tables.dictionaries[dictionary].strings)
                    .put(&numbers[at].to_be_bytes(), string.as_bytes())?;
            }
            Ok(())
        })?;
        [self.counts.nodes, self.counts.texts] = counts;
        self.has_own_stamp |= starts_run;
        for (&value, known) in values.iter().zip(known) {
            if known.is_none() && value.kind() == Kind::Text {
                self.journal.note_text(value);
            }
        }
        Ok(values)
    }
}
