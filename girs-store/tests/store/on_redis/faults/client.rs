//! A client that works at random, and tells the model what it asked for and what it was told.

use std::sync::Mutex;

use fastrand::Rng;
use girs_store::{BackendErrorKind as Kind, Error, Form, Index, Key, Node, Redis, Store, Triple};

use super::model::{Item, LINK, Model, QUEUES};
use crate::on_redis::connect;
use crate::{key, node};

pub struct Client {
    url: String,
    store: Redis,
    random: Rng,
    /// Nodes that it holds on to, with their names. One with no name has a label that only the model knows.
    held: Vec<(Node, String)>,
    /// How many rounds that may lose writes had ended when it connected.
    losses_before: usize,
}

impl Client {
    pub fn new(url: &str, random: Rng) -> Self {
        Self {
            url: url.into(),
            store: connect(url),
            random,
            held: Vec::new(),
            losses_before: 0,
        }
    }

    pub fn step(&mut self, model: &Mutex<Model>) {
        let outcome = self.operate(model);
        let mut model = model.lock().unwrap();
        model.count("operations");
        match outcome {
            Ok(()) => {}
            Err(Error::Backend(error)) if error.kind() == Kind::RolledBack => {
                assert!(
                    model.losses_begun > self.losses_before,
                    "nothing was lost: {error}"
                );
                model.count("clients told of a loss");
                self.losses_before = model.losses_ended;
                drop(model);
                (self.store, self.held) = (connect(&self.url), Vec::new());
            }
            Err(error) => panic!("{error}"),
        }
    }

    fn operate(&mut self, model: &Mutex<Model>) -> Result<(), Error> {
        let queue = key(self.random.u32(1..=QUEUES), LINK);
        match self.random.u8(..10) {
            0..3 => {
                let source = self.source(model)?;
                let item = self.item(source, model)?;
                self.add(vec![item], model)
            }
            3 | 4 => {
                let items = (0..4).map(|_| self.source(model).and_then(|it| self.item(it, model)));
                let items = items.collect::<Result<_, _>>()?;
                self.add(items, model)
            }
            5 | 6 => {
                let number = model.lock().unwrap().fresh_number();
                let item = Item::new(
                    Triple::new(queue, number.into()),
                    format!("queue {}", queue.source.number()),
                    None,
                );
                self.add(vec![item], model)
            }
            7 | 8 => {
                let taken = self
                    .store
                    .remove(queue, Index::nth([1, -1][self.random.usize(..2)]));
                model.lock().unwrap().taken(queue, &taken);
                taken.map(drop)
            }
            _ => self.read(model),
        }
    }

    /// A node that it holds, a name that other clients use too, or a new node.
    fn source(&mut self, model: &Mutex<Model>) -> Result<(Node, String), Error> {
        let number = model.lock().unwrap().fresh_number();
        let name = match self.random.u8(..6) {
            0..3 if !self.held.is_empty() => {
                let recent = self.held.len().saturating_sub(12)..self.held.len();
                return Ok(self.held[self.random.usize(recent)].clone());
            }
            3 => format!("person {}", number / 40),
            4 => format!("${number}"),
            _ => format!("person {number}."),
        };
        let source = match name.starts_with('$') {
            true => self.store.new_node()?,
            false => self.store.define(&name)?,
        };
        self.held.push((source, name.clone()));
        Ok((source, name))
    }

    /// A number, text or node that no other item has.
    fn item(
        &mut self,
        (source, name): (Node, String),
        model: &Mutex<Model>,
    ) -> Result<Item, Error> {
        let number = model.lock().unwrap().fresh_number();
        let string = format!("item {number}");
        let (sink, string) = match self.random.u8(..3) {
            0 => (number.into(), None),
            1 => (self.store.intern(&string)?, Some(string)),
            _ => (self.store.define(&string)?.into(), Some(string)),
        };
        Ok(Item::new(
            Triple::new(Key::new(source, node(LINK)), sink),
            name,
            string,
        ))
    }

    fn add(&mut self, items: Vec<Item>, model: &Mutex<Model>) -> Result<(), Error> {
        let triples = Vec::from_iter(items.iter().map(|it| it.triple));
        let numbers = model.lock().unwrap().sent(items);
        match triples[..] {
            [triple] => _ = self.store.append(triple.key(), triple.sink)?,
            _ => assert_eq!(self.store.append_all(&triples, false)?, triples.len()),
        }
        model.lock().unwrap().acknowledged(numbers);
        Ok(())
    }

    /// Reads a held node's list, directly and through the index. Each item must have been meant for that node.
    fn read(&mut self, model: &Mutex<Model>) -> Result<(), Error> {
        let Some((source, name)) = self.held.last() else {
            return Ok(());
        };
        let (list, mut found) = (Key::new(*source, node(LINK)), Vec::new());
        let form = Form {
            source: Some(*source),
            ..Form::default()
        };
        self.store.matching(form, None, 100, &mut found)?;
        found.extend(self.store.first(list)?.map(|it| Triple::new(list, it)));
        let model = model.lock().unwrap();
        for triple in found {
            assert!(
                model.was_meant_for(triple, name),
                "{triple:?} was read as of {name}"
            );
        }
        Ok(())
    }
}
