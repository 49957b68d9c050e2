//! A hierarchy as triples. The names of the links are a stored format: `docs/taxl.md` lists them.

use super::error::{Error, Result};
use super::label::{self, Label, Meaning};
use super::search::Way;
use super::set::NodeSet;
use super::undo::{Written, undo};
use crate::{Form, Index, Key, Node, Store, Value};

/// The most nodes and arcs that one command may add. Two wide ranges multiply.
pub const MOST_ADDED: usize = 10_000_000;
/// How many triples are asked of the store at once.
const PAGE: usize = 4096;

#[derive(Clone, Copy)]
pub struct Links {
    /// To each label as it was typed.
    pub label: Node,
    /// To the meaning of each label that is spelt otherwise, so that the store's own index finds it.
    pub key: Node,
    pub son: Node,
    pub father: Node,
    /// Stands for `label` while a node is saved.
    pub saved: Node,
    /// From itself to each saved root.
    pub shelf: Node,
}

impl Links {
    fn find(mut node: impl FnMut(&str) -> Result<Option<Node>>) -> Result<Option<Self>> {
        let mut found = Vec::with_capacity(6);
        for name in [
            "taxl:label",
            "taxl:key",
            "taxl:son",
            "taxl:father",
            "taxl:saved",
            "taxl:shelf",
        ] {
            found.push(node(name)?);
        }
        // An import brings only the links that are in use. No list has a link that is no node.
        let absent = Node::from_number(u32::MAX);
        let link = |at: usize| found[at].or(absent);
        let links = || {
            Some(Self {
                label: found[0]?,
                key: link(1)?,
                son: link(2)?,
                father: link(3)?,
                saved: link(4)?,
                shelf: link(5)?,
            })
        };
        Ok(links())
    }
}

/// The hierarchy of a store, to read.
pub struct File<'a, S> {
    pub store: &'a S,
    pub links: Links,
}

impl<'a, S: Store> File<'a, S> {
    /// None if the store has never had a hierarchy.
    pub fn open(store: &'a S) -> Result<Option<Self>> {
        let links = Links::find(|name| Ok(store.node(name)?))?;
        Ok(links.map(|links| Self { store, links }))
    }

    pub fn values(&self, node: Node, link: Node) -> Result<Vec<Value>> {
        Ok(crate::graph::items(self.store, Key::new(node, link))?)
    }

    #[inline]
    pub fn each(&self, node: Node, link: Node, mut visit: impl FnMut(Node)) -> Result<()> {
        self.store.all_items(Key::new(node, link), |value| {
            value.as_node().into_iter().for_each(&mut visit);
            true
        })?;
        Ok(())
    }

    pub fn nodes(&self, node: Node, link: Node) -> Result<Vec<Node>> {
        let mut nodes = Vec::new();
        self.each(node, link, |next| nodes.push(next))?;
        Ok(nodes)
    }

    pub fn texts(&self, node: Node, link: Node) -> Result<Vec<String>> {
        let shown = |value| crate::graph::try_show(self.store, value).map_err(Error::Graph);
        self.values(node, link)?.into_iter().map(shown).collect()
    }

    pub fn labels(&self, node: Node, link: Node) -> Result<Vec<Label>> {
        Ok((self.texts(node, link)?.iter().map(|text| Label::new(text))).collect())
    }

    pub fn title(&self, node: Node) -> Result<String> {
        Ok(self.texts(node, self.links.label)?.join(" "))
    }

    pub fn number(&self, node: Node) -> Result<Option<Value>> {
        let texts = self.texts(node, self.links.label)?;
        Ok(texts.iter().find_map(|text| label::number(text)))
    }

    /// What every node with this label has among its labels or keys. None if no node can have it.
    pub fn key(&self, label: &Label) -> Result<Option<Value>> {
        Ok(match &label.meaning {
            Meaning::Number(number) => Some(*number),
            Meaning::Word(word) => self.store.find_text(word)?,
        })
    }

    #[inline]
    pub fn has(&self, node: Node, key: Value) -> Result<bool> {
        let lacks = |link| self.store.all_items(Key::new(node, link), |it| it != key);
        Ok(!(lacks(self.links.key)? && lacks(self.links.label)?))
    }

    fn forms(&self, key: Value) -> [Form; 2] {
        [self.links.key, self.links.label].map(|link| Form {
            source: None,
            link: Some(link),
            sink: Some(key),
        })
    }

    /// About how many nodes have `key`.
    pub fn estimate(&self, key: Value) -> Result<usize> {
        let [keys, labels] = self.forms(key);
        Ok(self.store.estimate(keys)? + self.store.estimate(labels)?)
    }

    /// The nodes that have `key`, oldest first.
    pub fn users(&self, key: Value) -> Result<Vec<Node>> {
        let (mut nodes, mut page) = (Vec::new(), Vec::new());
        for form in self.forms(key) {
            let mut after = None;
            loop {
                self.store.matching(form, after, PAGE, &mut page)?;
                nodes.extend(page.iter().map(|triple| triple.source));
                if page.len() < PAGE {
                    break;
                }
                after = page.last().copied();
            }
        }
        nodes.sort();
        nodes.dedup();
        Ok(nodes)
    }
}

/// The hierarchy of a store, to change.
pub struct Editor<'a, S> {
    pub store: &'a mut S,
    pub links: Links,
    /// For a store that has no savepoints.
    journal: Option<Vec<Written>>,
}

impl<'a, S: Store> Editor<'a, S> {
    /// Makes all of `change`, or none if it fails.
    pub fn run<T>(store: &'a mut S, change: impl FnOnce(&mut Self) -> Result<T>) -> Result<T> {
        let links = Links::find(|name| Ok(Some(store.define(name)?)))?;
        let links = links.expect("each link was just defined");
        let journal = (!store.begin_savepoint()?).then(Vec::new);
        let mut editor = Self {
            store,
            links,
            journal,
        };
        let outcome = change(&mut editor);
        match editor.journal {
            None => editor.store.end_savepoint(outcome.is_ok())?,
            Some(journal) if outcome.is_err() => undo(editor.store, journal)?,
            Some(_) => {}
        }
        outcome
    }

    fn note(&mut self, written: Written) {
        if let Some(journal) = &mut self.journal {
            journal.push(written);
        }
    }

    pub fn file(&self) -> File<'_, S> {
        File {
            store: self.store,
            links: self.links,
        }
    }

    pub fn append(&mut self, node: Node, link: Node, item: impl Into<Value>) -> Result<()> {
        self.store.append(Key::new(node, link), item.into())?;
        self.note(Written::Appended(Key::new(node, link)));
        Ok(())
    }

    pub fn clear(&mut self, node: Node, link: Node) -> Result<()> {
        let (key, items) = (Key::new(node, link), self.file().values(node, link)?);
        if self.store.clear(key)?.is_some() {
            self.note(Written::Cleared(key, items));
        }
        Ok(())
    }

    /// Takes the first `item` off a list.
    pub fn remove(&mut self, node: Node, link: Node, item: Value) -> Result<()> {
        let key = Key::new(node, link);
        if let Some(position) = self.store.position(key, item)? {
            self.store.remove(key, Index::nth(position as i64))?;
            self.note(Written::Removed(key, position, item));
        }
        Ok(())
    }

    pub fn create(&mut self, labels: &[Label]) -> Result<Node> {
        if labels.is_empty() {
            return Err(Error::NoLabel);
        }
        let node = self.store.new_node()?;
        self.add_labels(node, labels)?;
        Ok(node)
    }

    pub fn set_labels(&mut self, node: Node, labels: &[Label]) -> Result<()> {
        self.clear(node, self.links.label)?;
        self.clear(node, self.links.key)?;
        self.add_labels(node, labels)
    }

    pub fn add_labels(&mut self, node: Node, labels: &[Label]) -> Result<()> {
        for Label { text, meaning } in labels {
            let (key, is_spelt_so) = match meaning {
                Meaning::Word(word) => (self.store.intern(word)?, word == text),
                Meaning::Number(number) => {
                    let shown = crate::graph::show(self.store, *number).to_string();
                    (*number, shown == *text)
                }
            };
            if is_spelt_so {
                self.append(node, self.links.label, key)?;
            } else {
                let typed = self.store.intern(text)?;
                self.append(node, self.links.label, typed)?;
                self.append(node, self.links.key, key)?;
            }
        }
        Ok(())
    }

    /// Adds an arc that is known to be new, and to close no cycle.
    pub fn join(&mut self, son: Node, father: Node) -> Result<()> {
        self.append(father, self.links.son, son)?;
        self.append(son, self.links.father, father)
    }

    /// Joins each son to each father that it lacks, unless any of the arcs would close a cycle.
    pub fn put(&mut self, sons: &[Node], fathers: &[Node]) -> Result<()> {
        check_size(sons.len().saturating_mul(fathers.len()))?;
        let (file, moved) = (self.file(), NodeSet::of(sons));
        let mut looped = file.reached(fathers.to_vec(), sons, Way::Down, &NodeSet::default())?;
        looped.extend(fathers.iter().filter(|&&father| moved.contains(father)));
        if let Some(&node) = looped.first() {
            return Err(Error::Cycle(file.title(node)?));
        }
        for &son in sons {
            let had = NodeSet::of(&self.file().nodes(son, self.links.father)?);
            for &father in fathers.iter().filter(|&&father| !had.contains(father)) {
                self.join(son, father)?;
            }
        }
        Ok(())
    }
}

pub fn check_size(added: usize) -> Result<()> {
    if added > MOST_ADDED {
        return Err(Error::TooLarge);
    }
    Ok(())
}
