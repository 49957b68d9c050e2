//! Whether two graphs hold the same, whatever numbers their stores gave the nodes and texts.
//!
//! Each graph is put into a canonical form, in which a node is its rank in a walk from the named nodes.

use std::collections::BTreeMap;

use ahash::AHashMap;

use super::copy::{Addition, each_list_with_blocks, each_node};
use crate::{Error, Graph, Kind, Node, Result, Store, StoreError, Value};

impl<S: Store> Graph<S> {
    /// Whether the two have the same nodes, names, lists in the same order, attributes and SEQ blocks.
    ///
    /// Named nodes are paired by name, and texts by their characters. A nameless node is paired by where it first
    /// stands in a walk along the lists from the named nodes. Nameless nodes that the walk does not reach, or meets
    /// first as links or as names of attributes, are paired in the order they were made. Removed nodes, unused texts,
    /// the layout and the kind of store make no difference. As everywhere, `2` is not `2.0`.
    ///
    /// It holds a copy of both graphs' lists while it works.
    ///
    /// ```
    /// # use girl_runtime::Graph;
    /// let (mut one, mut other) = (Graph::new(), Graph::packed());
    /// let [ann, pay] = ["ann", "pay"].map(|name| one.define(name).unwrap());
    /// one.append(ann, pay, 40)?;
    /// let [pay, ann] = ["pay", "ann"].map(|name| other.define(name).unwrap());
    /// other.append(ann, pay, 40)?;
    /// assert!(one.same_content(&other)?);
    /// # Ok::<(), girl_runtime::Error>(())
    /// ```
    pub fn same_content(&self, other: &Graph<impl Store>) -> Result<bool> {
        Ok(self.try_len()? == other.try_len()?
            && canonical(&self.store)? == canonical(&other.store)?)
    }
}

/// One piece of a canonical form.
#[derive(PartialEq)]
enum Token {
    Name(Box<str>),
    /// The lists of the node of the next rank follow.
    Source,
    /// The items of the list of the link of this rank follow.
    Link(usize),
    /// The value of the attribute of this rank follows, for the last item.
    Attribute(usize),
    /// The last item opens or joins a SEQ block.
    InBlock(Addition),
    Node(usize),
    Number(Value),
    Text(Box<str>),
}

/// The nodes in the order that the walk met them.
#[derive(Default)]
struct Ranks {
    nodes: Vec<Node>,
    ranks: AHashMap<Node, usize>,
}

impl Ranks {
    fn of(&mut self, node: Node) -> usize {
        *self.ranks.entry(node).or_insert_with(|| {
            self.nodes.push(node);
            self.nodes.len() - 1
        })
    }

    /// `pairs` by the rank of their nodes. New nodes are ranked in the order that they come.
    fn sorted<T>(&mut self, pairs: Vec<(Node, T)>) -> BTreeMap<usize, T> {
        pairs
            .into_iter()
            .map(|(node, it)| (self.of(node), it))
            .collect()
    }

    fn token(&mut self, store: &impl Store, value: Value) -> Result<Token> {
        Ok(match (value.as_node(), value.kind()) {
            (Some(node), _) => Token::Node(self.of(node)),
            (_, Kind::Number) => Token::Number(value),
            _ => Token::Text(store.text(value)?.ok_or(StoreError::UnknownText)?.into()),
        })
    }
}

fn canonical(store: &impl Store) -> Result<Vec<Token>> {
    let (mut named, mut nameless) = (BTreeMap::new(), Vec::new());
    each_node(store, |node, name| {
        match name {
            Some(name) => _ = named.insert(Box::from(name), node),
            None => nameless.push(node),
        }
        Ok::<_, Error>(())
    })?;
    let mut lists = AHashMap::<_, Vec<_>>::new();
    each_list_with_blocks(store, |key, items| {
        lists
            .entry(key.source)
            .or_default()
            .push((key.link, items.to_vec()));
        Ok::<_, Error>(())
    })?;

    let (mut ranks, mut tokens) = (Ranks::default(), Vec::new());
    for (name, node) in named {
        ranks.of(node);
        tokens.push(Token::Name(name));
    }
    let mut nameless = nameless.into_iter();
    for rank in 0.. {
        // When the walk has run out, it starts again from the oldest node that it has not met.
        if rank == ranks.nodes.len() && !nameless.any(|node| ranks.of(node) == rank) {
            break;
        }
        tokens.push(Token::Source);
        let of_source = lists.remove(&ranks.nodes[rank]).unwrap_or_default();
        for (link, items) in ranks.sorted(of_source) {
            tokens.push(Token::Link(link));
            for (item, addition) in items {
                tokens.push(ranks.token(store, item)?);
                match addition {
                    Addition::Plain => {}
                    Addition::With(attributes) => {
                        for (name, value) in ranks.sorted(attributes) {
                            tokens.extend([Token::Attribute(name), ranks.token(store, value)?]);
                        }
                    }
                    in_block => tokens.push(Token::InBlock(in_block)),
                }
            }
        }
    }
    Ok(tokens)
}
