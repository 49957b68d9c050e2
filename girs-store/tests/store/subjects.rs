//! The four stores, as the conformance suite needs them: made empty, closed and opened again.

use girs_store::{Index, Kind, Layout, Memory, Store};
use tempfile::TempDir;

/// Work on a memory that must change no answer.
#[derive(Clone, Debug)]
pub enum Upkeep {
    Convert(Layout),
    Expand(usize),
    SavedIndex(bool),
    Reclaim,
}

pub trait Subject: Store + Sized {
    /// Where it is kept while it is closed.
    type Home;
    const HAS_SEQ: bool = true;

    /// Replaces any graph that is there.
    fn empty(home: &Self::Home) -> Self;
    fn reopened(self, home: &Self::Home) -> Self;
    fn upkeep(&mut self, _: &Upkeep) {}
    /// Compares the ways to read that only this store has with those of all.
    fn check_own_reads(&self) {}
}

impl Subject for Memory {
    type Home = (TempDir, Layout);

    fn empty((_, layout): &Self::Home) -> Self {
        Self::new(*layout)
    }

    fn reopened(self, (folder, _): &Self::Home) -> Self {
        self.save(folder.path().join("g.girs")).unwrap();
        Self::load(folder.path().join("g.girs")).unwrap()
    }

    fn upkeep(&mut self, upkeep: &Upkeep) {
        match *upkeep {
            Upkeep::Convert(layout) => self.convert(layout),
            Upkeep::Expand(lists) => self.expand(lists),
            Upkeep::SavedIndex(on) => self.set_saved_index(on),
            Upkeep::Reclaim => drop(self.reclaim_texts(&[])),
        }
    }

    fn check_own_reads(&self) {
        for (key, items) in self.lists() {
            assert!(
                items
                    .clone()
                    .eq((1..).map_while(|n| self.item(key, Index::nth(n)).unwrap()))
            );
            // Every way to step, from both ends, against the same steps on a `Vec`.
            let listed = Vec::from_iter(items.clone());
            for stride in [0, 1, 7, 70] {
                let (mut ours, mut plain) = (items.clone(), listed.iter().copied());
                while plain.len() > 0 {
                    assert_eq!(ours.nth(stride), plain.nth(stride));
                    assert_eq!(ours.nth_back(stride), plain.nth_back(stride));
                    assert_eq!(ours.len(), plain.len());
                    if stride > 1 {
                        let mut folded = Vec::new();
                        ours.clone().for_each(|item| folded.push(item));
                        assert_eq!(folded, Vec::from_iter(plain.clone()));
                    }
                }
                assert_eq!((ours.next(), ours.next_back()), (None, None));
            }
            for kind in [Kind::Node, Kind::Number, Kind::Text] {
                let upwards =
                    (1..).map_while(|n| self.item(key, Index::nth(-n).among(kind)).unwrap());
                assert!(items.clone().of_kind(kind).rev().eq(upwards));
            }
        }
    }
}

#[cfg(feature = "disk")]
impl Subject for girs_store::Disk {
    type Home = TempDir;

    fn empty(folder: &TempDir) -> Self {
        let mut disk = Self::open(folder.path().join("g.redb")).unwrap();
        disk.erase().unwrap();
        disk
    }

    fn reopened(mut self, folder: &TempDir) -> Self {
        self.commit().unwrap();
        drop(self);
        Self::open(folder.path().join("g.redb")).unwrap()
    }

    fn check_own_reads(&self) {
        (self.verify_storage(&mut |fault| panic!("{fault}"))).unwrap();
    }
}

#[cfg(feature = "redis")]
impl Subject for girs_store::Redis {
    type Home = girs_store::RedisUrl;
    const HAS_SEQ: bool = false;

    fn empty(url: &Self::Home) -> Self {
        Self::connect(url).and_then(Self::delete).unwrap();
        Self::connect(url).unwrap()
    }

    fn reopened(self, url: &Self::Home) -> Self {
        Self::connect_existing(url).unwrap()
    }

    fn check_own_reads(&self) {
        (self.verify_storage(&mut |fault| panic!("{fault}"))).unwrap();
    }
}
