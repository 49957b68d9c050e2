//! The store through its public API.

mod against_model;
mod limits;
mod model;
mod tables;

use girs_store::{Key, Layout, Memory, Node, Store};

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
