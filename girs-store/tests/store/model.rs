//! The rules of lists and SEQ, written as plainly as they can be and with no thought for speed.

use std::collections::BTreeMap;

use girs_store::{Block, Kind};

#[derive(Clone, Debug, PartialEq)]
pub enum Datum {
    Node(u32),
    Int(i64),
    Float(f64),
    Text(String),
}

impl Datum {
    pub fn kind(&self) -> Kind {
        match self {
            Self::Node(_) => Kind::Node,
            Self::Int(_) | Self::Float(_) => Kind::Number,
            Self::Text(_) => Kind::Text,
        }
    }

    fn characters(&self) -> Vec<char> {
        if let Self::Text(text) = self {
            text.chars().collect()
        } else {
            Vec::new()
        }
    }
}

#[derive(Clone, Debug)]
pub struct Pick {
    /// A count from 1, or else an item to look for.
    pub target: Result<u32, Datum>,
    pub from_bottom: bool,
    pub kind: Option<Kind>,
}

#[derive(Clone, Debug)]
pub enum Spot {
    Append,
    Replace,
    Insert(Pick),
    Overwrite(Pick),
}

/// By the number of each name.
pub type Attributes = BTreeMap<u32, Datum>;
/// An item, the block that it is in, and its attributes.
pub type Entry = (Datum, Option<Block>, Attributes);
pub type ListKey = (u32, u32);

#[derive(Clone, Default)]
pub struct Model {
    pub lists: BTreeMap<ListKey, Vec<Entry>>,
}

/// The operation is a fault.
#[derive(Debug, PartialEq)]
pub struct Fault;

impl Model {
    pub fn list(&self, key: ListKey) -> Vec<Entry> {
        self.lists.get(&key).cloned().unwrap_or_default()
    }

    fn keep(&mut self, key: ListKey, list: Vec<Entry>) {
        self.lists.insert(key, list);
        self.lists.retain(|_, list| !list.is_empty());
    }

    /// The positions that `pick` counts, in the order it counts them.
    fn counted(&self, key: ListKey, pick: &Pick) -> Vec<usize> {
        let list = self.list(key);
        let mut positions: Vec<usize> = (0..list.len())
            .filter(|&at| pick.kind.is_none_or(|kind| list[at].0.kind() == kind))
            .collect();
        if pick.from_bottom {
            positions.reverse();
        }
        positions
    }

    pub fn locate(&self, key: ListKey, pick: &Pick) -> Option<usize> {
        let (list, counted) = (self.list(key), self.counted(key, pick));
        match &pick.target {
            Ok(count) => counted.get((*count as usize).checked_sub(1)?).copied(),
            Err(wanted) => counted.into_iter().find(|&at| list[at].0 == *wanted),
        }
    }

    pub fn gap(&self, key: ListKey, pick: &Pick) -> Option<usize> {
        match (self.locate(key, pick), pick.from_bottom) {
            (Some(at), false) => Some(at),
            (Some(at), true) => Some(at + 1),
            _ if pick.target != Ok(self.counted(key, pick).len() as u32 + 1) => None,
            (None, false) => Some(self.list(key).len()),
            (None, true) => Some(0),
        }
    }

    pub fn remove(&mut self, key: ListKey, pick: &Pick) -> Option<Datum> {
        let mut list = self.list(key);
        let (datum, ..) = list.remove(self.locate(key, pick)?);
        self.keep(key, list);
        Some(datum)
    }

    pub fn write(
        &mut self,
        key: ListKey,
        spot: &Spot,
        new: Option<Block>,
        datum: Datum,
        attributes: Attributes,
    ) -> Result<bool, Fault> {
        let mut list = self.list(key);
        let existed = !list.is_empty();
        let open_block = |at: usize| {
            list.get(at)
                .filter(|entry| entry.0.kind() != Kind::Text)
                .and_then(|entry| entry.1)
        };
        let has_room = |block| {
            (list.iter().filter(|entry| entry.1 == Some(block)).count() as i64) < block.cells
        };
        let holds_kind = |block| {
            list.iter()
                .any(|entry| entry.1 == Some(block) && entry.0.kind() == datum.kind())
        };
        // The stretch that the new entry replaces, and its block.
        let change = match spot {
            Spot::Append => Some((list.len()..list.len(), new)),
            Spot::Replace => Some((0..list.len(), new)),
            Spot::Overwrite(pick) if self.locate(key, pick).is_some() => {
                let at = self.locate(key, pick).unwrap();
                match open_block(at) {
                    Some(block) => {
                        (new.is_none() && holds_kind(block)).then_some((at..at + 1, Some(block)))
                    }
                    None => Some((at..at + 1, new)),
                }
            }
            Spot::Insert(pick) | Spot::Overwrite(pick) => self.gap(key, pick).and_then(|at| {
                let before = at.checked_sub(1).and_then(open_block);
                match (
                    new,
                    open_block(at).or(before.filter(|&block| has_room(block))),
                ) {
                    (Some(_), _) => {
                        (before.is_none() || before != open_block(at)).then_some((at..at, new))
                    }
                    (None, Some(block)) => {
                        (has_room(block) && holds_kind(block)).then_some((at..at, Some(block)))
                    }
                    (None, None) => Some((at..at, None)),
                }
            }),
        };
        let mut after = self.clone();
        if let Some((stretch, _)) = &change {
            list.drain(stretch.clone());
            after.keep(key, list.clone());
        }
        if let Some(new) = new {
            let mut others = after.lists.values().flatten().filter_map(|entry| entry.1);
            let overlaps = others
                .any(|old| old.head <= new.head + new.cells && new.head <= old.head + old.cells);
            if new.head < 1
                || new.cells < 1
                || overlaps
                || datum.characters().len() as i64 > 10 * new.cells
            {
                return Err(Fault);
            }
        }
        let Some((stretch, block)) = change else {
            return Ok(false);
        };
        if block.is_some() && !attributes.is_empty() {
            return Err(Fault);
        }
        list.insert(stretch.start, (datum, block, attributes));
        self.keep(key, list);
        Ok(existed || matches!(spot, Spot::Insert(_) | Spot::Overwrite(_)))
    }

    pub fn set_attribute(
        &mut self,
        key: ListKey,
        pick: &Pick,
        name: u32,
        datum: Option<Datum>,
    ) -> Result<bool, Fault> {
        let (mut list, Some(at)) = (self.list(key), self.locate(key, pick)) else {
            return Ok(false);
        };
        match datum {
            Some(_) if list[at].1.is_some() => return Err(Fault),
            Some(datum) => list[at].2.insert(name, datum),
            None => list[at].2.remove(&name),
        };
        self.keep(key, list);
        Ok(true)
    }

    pub fn remove_node(&mut self, node: u32) {
        for list in self.lists.values_mut() {
            list.retain(|entry| entry.0 != Datum::Node(node));
            for (.., attributes) in list {
                attributes.retain(|&name, datum| name != node && *datum != Datum::Node(node));
            }
        }
        (self.lists).retain(|key, list| key.0 != node && key.1 != node && !list.is_empty());
    }

    /// The block that has `address`, its list, its first position there, and its used cells.
    fn block_at(&self, address: i64) -> Option<(Block, ListKey, usize, Vec<Datum>)> {
        self.lists.iter().find_map(|(&key, list)| {
            let start = list.iter().position(|entry| {
                entry
                    .1
                    .is_some_and(|it| (it.head..=it.head + it.cells).contains(&address))
            })?;
            let characters = list[start].0.characters();
            let cells = if characters.is_empty() {
                list.iter()
                    .filter(|entry| entry.1 == list[start].1)
                    .map(|entry| entry.0.clone())
                    .collect()
            } else {
                characters
                    .chunks(10)
                    .map(|chunk| Datum::Text(chunk.iter().collect()))
                    .collect()
            };
            Some((list[start].1?, key, start, cells))
        })
    }

    pub fn seq(&self, address: i64) -> Datum {
        match self.block_at(address) {
            Some((block, ..)) if block.head == address => Datum::Int(block.cells),
            Some((block, _, _, cells)) => cells
                .get((address - block.head - 1) as usize)
                .cloned()
                .unwrap_or(Datum::Int(0)),
            None => Datum::Int(0),
        }
    }

    pub fn set_seq(&mut self, address: i64, datum: Datum) -> Result<(), Fault> {
        let (block, key, start, mut cells) = self.block_at(address).ok_or(Fault)?;
        let cell = usize::try_from(address - block.head - 1).map_err(|_| Fault)?;
        if cell > cells.len() || datum.kind() != cells[0].kind() || datum.characters().len() > 10 {
            return Err(Fault);
        }
        let (mut list, used) = (self.list(key), cells.len());
        cells.splice(cell..used.min(cell + 1), [datum]);
        if cells[0].kind() == Kind::Text {
            let mut text = Vec::new();
            for (at, cell) in cells.iter().enumerate() {
                text.resize(10 * at, ' ');
                text.extend(cell.characters());
            }
            list[start].0 = Datum::Text(text.into_iter().collect());
        } else {
            list.splice(
                start..start + used,
                cells
                    .into_iter()
                    .map(|datum| (datum, Some(block), Attributes::new())),
            );
        }
        self.keep(key, list);
        Ok(())
    }
}
