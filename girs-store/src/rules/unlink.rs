//! Deleting every triple that names one of some nodes, as removing those nodes must.

use crate::{Error, Form, Index, Key, Node, Result, Store};

/// Looking up one node's triples costs about as much as reading the lists of this many nodes in one pass.
const NODES_FOR_A_LOOK_UP: usize = 256;
const PAGE: usize = 4096;

/// Whether [`unlink`] reads every list once for these nodes, and so needs no index.
pub(crate) fn is_one_pass(store: &impl Store, nodes: &[Node]) -> Result<bool> {
    Ok(nodes.len() > 1 && nodes.len() * NODES_FOR_A_LOOK_UP >= store.node_count()?)
}

/// Deletes each list that one of `nodes` is the source or link of, and each item that is one of them.
/// They must be in ascending order.
pub(crate) fn unlink(store: &mut impl Store, nodes: &[Node]) -> Result<()> {
    if is_one_pass(store, nodes)? {
        return unlink_in_one_pass(store, nodes);
    }
    for &node in nodes {
        let (node, sink, any) = (Some(node), node.into(), Form::default());
        for form in [
            Form {
                source: node,
                ..any
            },
            Form { link: node, ..any },
        ] {
            for key in keys(store, form)? {
                store.clear(key)?;
            }
        }
        let pointing_at_it = Form {
            sink: Some(sink),
            ..any
        };
        for key in keys(store, pointing_at_it)? {
            while store.remove(key, Index::of(sink))?.is_some() {}
        }
    }
    Ok(())
}

/// The lists that have a triple of `form`.
fn keys(store: &impl Store, form: Form) -> Result<Vec<Key>> {
    let (mut keys, mut page) = (Vec::new(), Vec::new());
    loop {
        store.matching(form, page.last().copied(), PAGE, &mut page)?;
        keys.extend(page.iter().map(|triple| triple.key()));
        if page.len() < PAGE {
            keys.dedup();
            return Ok(keys);
        }
    }
}

fn unlink_in_one_pass(store: &mut impl Store, nodes: &[Node]) -> Result<()> {
    let goes = |node: Node| nodes.binary_search(&node).is_ok();
    let (mut lists, mut items) = (Vec::new(), Vec::new());
    // Other clients of a server may move an item before its turn comes, so there it is addressed by content.
    let is_shared = store.is_remote();
    let address = |count, sink| match is_shared {
        true => Index::of(sink),
        false => Index::nth(count),
    };
    store.each_list(|key, sinks| {
        if goes(key.source) || goes(key.link) {
            lists.push(key);
        } else {
            let going = (1..)
                .zip(sinks)
                .filter(|it| it.1.as_node().is_some_and(goes));
            items.extend(going.map(|(count, &sink)| (key, address(count, sink))));
        }
        Ok::<_, Error>(())
    })?;
    for key in lists {
        store.clear(key)?;
    }
    // Deleting from the end first leaves the other items of a list where they were found.
    for &(key, index) in items.iter().rev() {
        store.remove(key, index)?;
    }
    Ok(())
}
