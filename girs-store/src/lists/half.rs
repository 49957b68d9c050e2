//! One half of a long list, with the saved index that finds its items by kind.

use std::collections::VecDeque;

use crate::Kind;
use crate::word::Word;

#[derive(Clone, Default)]
pub(super) struct Half {
    pub items: VecDeque<Word>,
    saved: Option<Box<SavedIndex>>,
}

/// For each kind, the positions of its items in order. A position is kept as a ticket, `base + position`, so an
/// edit renumbers only the items on its shorter side: none at either end.
#[derive(Clone, Default)]
struct SavedIndex {
    base: u32,
    tickets: [VecDeque<u32>; 3],
}

impl SavedIndex {
    /// Moves the items from `position` on by `step` (1 or -1), and returns how many of each kind stay before it.
    fn shift(&mut self, position: usize, length: usize, step: i32) -> [usize; 3] {
        let base = self.base;
        let before = |ticket: u32| (ticket.wrapping_sub(base) as usize) < position;
        let renumber = |ticket: &mut u32, by: i32| *ticket = ticket.wrapping_add_signed(by);
        if position * 2 < length {
            renumber(&mut self.base, -step);
            self.tickets.each_mut().map(|tickets| {
                tickets
                    .iter_mut()
                    .take_while(|ticket| before(**ticket))
                    .map(|ticket| renumber(ticket, -step))
                    .count()
            })
        } else {
            self.tickets.each_mut().map(|tickets| {
                let later = tickets
                    .iter_mut()
                    .rev()
                    .take_while(|ticket| !before(**ticket));
                let moved = later.map(|ticket| renumber(ticket, step)).count();
                tickets.len() - moved
            })
        }
    }
}

impl Half {
    #[inline]
    pub fn push(&mut self, word: Word) {
        match self.saved {
            None => self.items.push_back(word),
            Some(_) => self.insert(self.items.len(), word),
        }
    }

    pub fn insert(&mut self, position: usize, word: Word) {
        if let Some(saved) = &mut self.saved {
            let kind = word.kind() as usize;
            let rank = saved.shift(position, self.items.len(), 1)[kind];
            saved.tickets[kind].insert(rank, saved.base.wrapping_add(position as u32));
        }
        if position == self.items.len() {
            self.items.push_back(word);
        } else {
            self.items.insert(position, word);
        }
    }

    pub fn remove(&mut self, position: usize) -> Word {
        let word = self
            .items
            .remove(position)
            .expect("the position was located on this list");
        if let Some(saved) = &mut self.saved {
            let kind = word.kind() as usize;
            let rank = saved.shift(position, self.items.len(), -1)[kind];
            saved.tickets[kind].remove(rank);
        }
        word
    }

    #[inline]
    pub fn is_indexed(&self) -> bool {
        self.saved.is_some()
    }

    pub fn set_indexed(&mut self, indexed: bool) {
        self.saved = indexed.then(|| {
            let mut saved = Box::<SavedIndex>::default();
            for (position, word) in self.items.iter().enumerate() {
                saved.tickets[word.kind() as usize].push_back(position as u32);
            }
            saved
        });
    }

    /// By the saved index: the position of the item of `kind` that has `rank` others before it,
    /// or else the rank that is left for the next half.
    #[inline]
    pub fn select(&self, kind: Kind, rank: usize) -> Option<Result<usize, usize>> {
        let saved = self.saved.as_ref()?;
        let tickets = &saved.tickets[kind as usize];
        Some(
            tickets
                .get(rank)
                .map(|ticket| ticket.wrapping_sub(saved.base) as usize)
                .ok_or_else(|| rank - tickets.len()),
        )
    }

    pub fn bytes(&self) -> usize {
        let saved = self.saved.as_ref().map_or(0, |saved| {
            size_of::<SavedIndex>()
                + saved.tickets.iter().map(VecDeque::capacity).sum::<usize>() * size_of::<u32>()
        });
        self.items.capacity() * size_of::<Word>() + saved
    }
}
