//! The store through its public API.

mod against_model;
mod conformance;
#[cfg(feature = "disk")]
mod damaged_file;
mod forms;
mod limits;
mod model;
#[cfg(feature = "disk")]
mod on_disk;
#[cfg(feature = "redis")]
mod on_redis;
mod subjects;
mod tables;

use girs_store::{Error, Key, Layout, Memory, Node, Store, Triple};

const LAYOUTS: [Layout; 2] = [Layout::Unpacked, Layout::Packed];

fn with_nodes(layout: Layout, nodes: u32) -> Memory {
    let mut memory = Memory::new(layout);
    for _ in 0..nodes {
        memory.new_node().unwrap();
    }
    memory
}

fn node(number: u32) -> Node {
    Node::from_number(number).unwrap()
}

fn key(source: u32, link: u32) -> Key {
    Key::new(node(source), node(link))
}

fn triples_of(store: &impl Store) -> Vec<Triple> {
    let mut triples = Vec::new();
    let listed = store.each_list(|key, items| {
        triples.extend(items.iter().map(|&sink| Triple::new(key, sink)));
        Ok::<_, Error>(())
    });
    listed.map(|()| triples).unwrap()
}

#[cfg(any(feature = "disk", feature = "redis"))]
#[track_caller]
fn backend_error(
    outcome: Result<impl std::fmt::Debug, Error>,
) -> (girs_store::BackendErrorKind, String) {
    match outcome {
        Err(Error::Backend(error)) => (error.kind(), error.to_string()),
        other => panic!("expected the store to fail, and got {other:?}"),
    }
}
