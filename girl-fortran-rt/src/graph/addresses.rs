//! The address of each node.

use girl_runtime::Node;
use std::collections::HashMap;

/// New nodes get addresses from the top down. As the random ones of 1973 did, they then seldom equal
/// the small numbers that a program compares them with, or uses as addresses of its own.
#[derive(Debug)]
pub(super) struct Addresses {
    size: i64,
    /// No address above this is free.
    highest_free: i64,
    /// By node number, from 1.
    addresses: Vec<i64>,
    nodes: HashMap<i64, Node>,
}

impl Addresses {
    pub fn new(size: i64) -> Self {
        Self {
            size,
            highest_free: size,
            addresses: Vec::new(),
            nodes: HashMap::new(),
        }
    }

    pub fn size(&self) -> i64 {
        self.size
    }

    pub fn resize(&mut self, size: i64) {
        (self.size, self.highest_free) = (size, size);
    }

    pub fn is_valid(&self, address: i64) -> bool {
        (1..=self.size).contains(&address)
    }

    /// Gives the newest node `address`, or a free one. The store has no more nodes than addresses.
    pub fn admit(&mut self, node: Node, address: Option<i64>) {
        if node.number() as usize <= self.addresses.len() {
            return;
        }
        while self.nodes.contains_key(&self.highest_free) {
            self.highest_free -= 1;
        }
        let address = address.unwrap_or(self.highest_free);
        self.addresses.push(address);
        self.nodes.insert(address, node);
    }

    pub fn node(&self, address: i64) -> Option<Node> {
        self.nodes.get(&address).copied()
    }

    pub fn of(&self, node: Node) -> i64 {
        self.addresses[node.number() as usize - 1]
    }

    pub fn all(&self) -> &[i64] {
        &self.addresses
    }
}
