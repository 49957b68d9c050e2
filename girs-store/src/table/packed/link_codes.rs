//! Short codes for links. Most graphs have few links, so a packed cell spends 8 bits on one, not a node's width.

use crate::Node;

const SHORT_CODES: usize = 256;
/// Half the slots stay empty, so that the search for a link with a long code ends soon.
const MAX_SHORT_LINKS: usize = SHORT_CODES / 2;
/// How many slots a link may try. One that finds them all taken gets a long code.
const WINDOW: u8 = 16;

/// A link's short code is its slot here. Slots are never freed, so a code never changes.
#[derive(Clone)]
pub(super) struct LinkCodes {
    slots: [u32; SHORT_CODES],
    used: usize,
}

#[inline]
fn first_slot(link: Node) -> u8 {
    (link.number().wrapping_mul(0x9E37_79B9) >> 24) as u8
}

fn window(link: Node) -> impl Iterator<Item = usize> {
    (0..WINDOW).map(move |step| usize::from(first_slot(link).wrapping_add(step)))
}

impl LinkCodes {
    pub fn new() -> Self {
        Self {
            slots: [0; SHORT_CODES],
            used: 0,
        }
    }

    /// The link's code. A link never seen gets the code it would be given next, which no cell holds.
    #[inline(always)]
    pub fn code(&self, link: Node) -> u64 {
        self.at_first_slot(link)
            .map_or_else(|| self.search(link), u64::from)
    }

    /// The link's code, if it has the slot that it tries first, as nearly all do.
    #[inline(always)]
    pub fn at_first_slot(&self, link: Node) -> Option<u8> {
        Some(first_slot(link)).filter(|&first| self.slots[usize::from(first)] == link.number())
    }

    #[cold]
    fn search(&self, link: Node) -> u64 {
        let slot =
            window(link).find(|&slot| self.slots[slot] == link.number() || self.slots[slot] == 0);
        let slot = slot.filter(|&slot| self.slots[slot] != 0 || self.used < MAX_SHORT_LINKS);
        slot.map_or(SHORT_CODES as u64 + u64::from(link.number()), |slot| {
            slot as u64
        })
    }

    /// The link's code, kept for good.
    #[inline(always)]
    pub fn assign(&mut self, link: Node) -> u64 {
        let code = self.code(link);
        if let Some(slot @ 0) = self.slots.get_mut(code as usize) {
            *slot = link.number();
            self.used += 1;
        }
        code
    }

    #[inline]
    pub fn link(&self, code: u64) -> Node {
        Node::numbered(
            self.slots
                .get(code as usize)
                .copied()
                .unwrap_or_else(|| (code - SHORT_CODES as u64) as u32),
        )
    }
}
