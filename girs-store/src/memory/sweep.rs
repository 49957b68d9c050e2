//! Reading ahead of a sweep: a loop that takes one link's lists in the order their sources were made.
//!
//! A list's length lies with its items, so the processor cannot guess its way to the next list while it waits for
//! this one. Left alone, a sweep would wait for memory once for every list.

use std::cell::Cell;

use super::Memory;
use crate::word::Word;
use crate::{Key, Node};

/// How many lists are asked for together, and how far ahead of the sweep the first of them is.
const GROUP: u32 = 16;
/// With fewer triples than this, the lists stay in the processor's cache and there is no wait to hide.
const LARGE: usize = 1 << 19;

thread_local! {
    /// The source of the list that this thread read last. It changes speed, and never a result.
    static LAST_SOURCE: Cell<u32> = const { Cell::new(0) };
}

impl Memory {
    /// Notes that `list`, which is that of `key`, is about to be read. It starts loading later lists if this looks
    /// like a sweep, and otherwise all the first lines of this one together.
    #[inline(always)]
    pub(super) fn read_ahead(&self, key: Key, list: Word) {
        if self.triples < LARGE {
            return;
        }
        let source = key.source.number();
        let is_sweep = LAST_SOURCE.replace(source) == source.wrapping_sub(1);
        if is_sweep && source.is_multiple_of(GROUP) {
            self.prefetch_group(key);
        } else if !is_sweep && list.is_list() {
            self.lists.prefetch(list);
        }
    }

    #[inline(never)]
    fn prefetch_group(&self, key: Key) {
        let (mut lists, mut count) = ([Word::NONE; GROUP as usize], 0);
        for ahead in GROUP..2 * GROUP {
            let source = Node::numbered(key.source.number().saturating_add(ahead));
            lists[count] = self.table.get(Key::new(source, key.link));
            // No branch depends on what was found, so that these look-ups overlap.
            count += usize::from(lists[count].is_list());
        }
        (lists[..count].iter()).for_each(|&list| self.lists.prefetch(list));
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::{Layout, Store, Value};

    #[test]
    fn a_sweep_of_a_large_graph_reads_every_list_and_may_run_past_the_last_node() {
        for layout in [Layout::Unpacked, Layout::Packed] {
            let mut memory = Memory::new(layout);
            let nodes = Vec::from_iter((0..100).map(|_| memory.new_node().unwrap()));
            // The lists are of every size class, and the first makes the graph large.
            let length = |at: usize| if at == 0 { LARGE } else { at * at % 131 };
            for (at, &source) in nodes.iter().enumerate() {
                for _ in 0..length(at) {
                    (memory.append(Key::new(source, nodes[0]), Value::from(source))).unwrap();
                }
            }
            for at in (0..100).chain((0..100).rev()) {
                let items = memory.items(Key::new(nodes[at], nodes[0]));
                assert!(items.eq(vec![Value::from(nodes[at]); length(at)]));
            }
            for number in u32::MAX - 2 * GROUP..=u32::MAX {
                let key = Key::new(Node::numbered(number), nodes[0]);
                assert_eq!(memory.items(key).len(), 0);
            }
        }
    }
}
