//! The indexes behind the associative forms. Each is built at first need, and then follows every write.

mod forms;
mod order;
#[cfg(test)]
mod tests;

use std::sync::OnceLock;

use ahash::RandomState;
use hashbrown::HashMap;

use super::Memory;
use crate::{Key, Node, Triple, Value};
use order::{Lead, Order};

/// Nothing, until the first question that the table cannot answer.
/// Boxed, because a cell in `Memory` itself would stop the compiler from keeping a `&Graph`'s fields in registers.
#[derive(Clone, Default)]
pub(super) struct Indexes(Box<OnceLock<Box<Census>>>);

#[derive(Clone, Default)]
struct Census {
    /// Its order never decides a result.
    links: HashMap<Node, Link, RandomState>,
    /// Of all triples, for forms with an unknown link.
    orders: Orders,
}

/// What is known of the triples that have one link.
#[derive(Clone, Default)]
struct Link {
    triples: usize,
    lists: usize,
    /// The source of every list. If there are more than `lists`, some are repeats or have lost their list.
    sources: Vec<Node>,
    orders: Orders,
}

/// One for each [`Lead`].
#[derive(Clone, Default)]
struct Orders([OnceLock<Box<Order>>; 2]);

impl Orders {
    fn built(&mut self) -> impl Iterator<Item = &mut Box<Order>> {
        self.0.iter_mut().filter_map(OnceLock::get_mut)
    }

    fn bytes(&self) -> usize {
        let built = self.0.iter().filter_map(OnceLock::get);
        built.map(|order| order.bytes()).sum()
    }
}

impl Indexes {
    pub fn exist(&self) -> bool {
        self.0.get().is_some()
    }

    pub fn bytes(&self) -> usize {
        let of_link =
            |link: &Link| link.orders.bytes() + link.sources.capacity() * size_of::<Node>();
        self.0.get().map_or(0, |census| {
            census.orders.bytes()
                + census.links.allocation_size()
                + census.links.values().map(of_link).sum::<usize>()
        })
    }
}

/// What is about to happen to a list. Positions count from 0.
#[derive(Clone, Copy)]
pub(super) enum Change {
    Add(Value),
    Set(usize, Value),
    Remove(usize),
    Replace(Value),
    Clear,
}

fn triple(Key { source, link }: Key, sink: Value) -> Triple {
    Triple { source, link, sink }
}

impl Memory {
    /// Every write calls this after its last check and before its first change.
    #[inline]
    pub(super) fn will_change(&mut self, key: Key, change: Change) {
        if self.indexes.0.get_mut().is_some() {
            self.follow(key, change);
        }
    }

    #[cold]
    fn follow(&mut self, key: Key, change: Change) {
        let Some(mut census) = self.indexes.0.take() else {
            return;
        };
        let items = self.items(key);
        let before = items.len();
        let (leaving, arriving) = match change {
            Change::Add(value) => (0..0, Some(value)),
            Change::Set(position, value) => (position..position + 1, Some(value)),
            Change::Remove(position) => (position..position + 1, None),
            Change::Replace(value) => (0..before, Some(value)),
            Change::Clear => (0..before, None),
        };
        let after = before - leaving.len() + usize::from(arriving.is_some());

        let link = census.links.entry(key.link).or_default();
        for order in link.orders.built().chain(census.orders.built()) {
            let left = items.clone().skip(leaving.start).take(leaving.len());
            left.for_each(|sink| order.remove(triple(key, sink)));
            if let Some(sink) = arriving {
                order.add(triple(key, sink));
            }
        }
        link.triples = link.triples + after - before;
        if link.sources.len() > 2 * link.lists + 16 {
            link.sources = self.sources(key.link, link);
        }
        if before == 0 && after > 0 {
            link.sources.push(key.source);
        }
        link.lists = link.lists + usize::from(after > 0) - usize::from(before > 0);
        if link.lists == 0 {
            census.links.remove(&key.link);
        }
        *self.indexes.0 = census.into();
    }

    /// Each source of `link`, once.
    fn sources(&self, link: Node, known: &Link) -> Vec<Node> {
        let mut sources = known.sources.clone();
        if sources.len() > known.lists {
            sources.sort_unstable();
            sources.dedup();
            sources.retain(|&source| !self.table.get(Key::new(source, link)).is_none());
        }
        sources
    }

    #[inline]
    fn census(&self) -> &Census {
        self.indexes.0.get_or_init(|| {
            let mut census = Box::<Census>::default();
            for (key, list) in self.table.entries() {
                let link = census.links.entry(key.link).or_default();
                link.triples += self.lists.view(list).len();
                link.lists += 1;
                link.sources.push(key.source);
            }
            census
        })
    }

    /// The triples of one link, or of all, sorted by `lead`. `None` for a link that no triple has.
    #[inline]
    fn order(&self, link: Option<Node>, lead: Lead) -> Option<&Order> {
        let census = self.census();
        let orders = match link {
            Some(link) => &census.links.get(&link)?.orders,
            None => &census.orders,
        };
        Some(orders.0[lead as usize].get_or_init(|| self.sort(link, lead)))
    }

    #[cold]
    fn sort(&self, only: Option<Node>, lead: Lead) -> Box<Order> {
        let links = &self.census().links;
        let chosen: Vec<_> = match only {
            Some(link) => links.get_key_value(&link).into_iter().collect(),
            None => links.iter().collect(),
        };
        let mut codes = Vec::with_capacity(chosen.iter().map(|(_, known)| known.triples).sum());
        for (&link, known) in chosen {
            for source in self.sources(link, known) {
                let key = Key::new(source, link);
                codes.extend(self.items(key).map(|sink| lead.encode(triple(key, sink))));
            }
        }
        Box::new(Order::new(lead, &codes))
    }
}
