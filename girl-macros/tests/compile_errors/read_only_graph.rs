use girl::{Graph, Value, girl};

fn pop(g: &Graph, a: Value) {
    girl! { g; a+a-.1; }
}

fn main() {}
