use girl::{Graph, girl};

fn main() {
    let mut g = Graph::new();
    girl! { g; DEFINE a, b; }
    loop {
        girl! { g; again: a+b /break; a-b / /again; }
        girl! { g; again: { if g.is_empty() { continue; } } a-b / /again; }
        girl! { g; a+b /skip; a-b /{ break }; skip: }
    }
}
