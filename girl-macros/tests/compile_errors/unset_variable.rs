use girl::{Graph, girl};

fn main() {
    let mut g = Graph::new();
    let found;
    girl! { g; DEFINE a, b; a+b /skip 'found; skip: }
    println!("{}", g.show(found));
}
