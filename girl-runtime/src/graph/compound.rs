//! Terms as `[s r o]`, lists as `<a, b>` and patterns as `<s r o, s r o>`, to any depth.

use ahash::AHashSet;

use super::try_show;
use crate::net::Terms;
use crate::pirl::{Content, Names};
use crate::{Node, Result, Store, Triple, Value};

enum Piece {
    Value(Value),
    Mark(&'static str),
    /// The end of this node's pieces.
    Leave(Node),
}

/// A nameless node, by what it stands for, or else as `$` and its number.
pub(super) fn nameless(store: &impl Store, node: Node) -> Result<String> {
    text(store, vec![Piece::Value(node.into())])
}

pub(crate) fn show_content(store: &impl Store, content: &Content) -> Result<String> {
    text(store, angled(content))
}

fn text(store: &impl Store, mut waiting: Vec<Piece>) -> Result<String> {
    let (terms, names) = (Terms::of(store)?, Names::of(store)?);
    let pieces = |value| -> Result<_> {
        Ok(
            match terms.map_or(Ok(None), |terms| terms.triple(store, value))? {
                Some(triple) => Some(enclosed("[", [spaced(triple)], "]")),
                None => names.content(store, value)?.as_ref().map(angled),
            },
        )
    };
    // Only a write to the reserved links can put a node inside itself.
    let (mut text, mut inside) = (String::new(), AHashSet::new());
    waiting.reverse();
    while let Some(piece) = waiting.pop() {
        match piece {
            Piece::Mark(mark) => text.push_str(mark),
            Piece::Leave(node) => drop(inside.remove(&node)),
            Piece::Value(value) => match value.as_node() {
                Some(node) if store.name(node)?.is_none() => {
                    match pieces(value)?.filter(|_| inside.insert(node)) {
                        Some(pieces) => {
                            waiting.push(Piece::Leave(node));
                            waiting.extend(pieces.into_iter().rev());
                        }
                        None => text.push_str(&format!("${}", node.number())),
                    }
                }
                _ => text.push_str(&try_show(store, value)?),
            },
        }
    }
    Ok(text)
}

fn spaced(Triple { source, link, sink }: Triple) -> Vec<Piece> {
    let [source, link, sink] = [source.into(), link.into(), sink].map(Piece::Value);
    vec![source, Piece::Mark(" "), link, Piece::Mark(" "), sink]
}

/// The triples, and then the items that none of them has.
fn angled(content: &Content) -> Vec<Piece> {
    let ends = content
        .triples
        .iter()
        .flat_map(|it| [it.source.into(), it.sink]);
    let ends: AHashSet<Value> = ends.collect();
    let lone = content.items.iter().filter(|item| !ends.contains(item));
    let triples = content.triples.iter().copied().map(spaced);
    enclosed(
        "<",
        triples.chain(lone.map(|&item| vec![Piece::Value(item)])),
        ">",
    )
}

fn enclosed(
    open: &'static str,
    elements: impl IntoIterator<Item = Vec<Piece>>,
    close: &'static str,
) -> Vec<Piece> {
    let mut pieces = vec![Piece::Mark(open)];
    for element in elements {
        pieces.extend((pieces.len() > 1).then_some(Piece::Mark(", ")));
        pieces.extend(element);
    }
    pieces.push(Piece::Mark(close));
    pieces
}
