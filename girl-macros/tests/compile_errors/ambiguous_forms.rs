use girl::{Graph, girl};

fn main() {
    let mut g = Graph::new();
    let x;
    girl! { g; DEFINE a, b; a b -3; }
    loop {
        girl! { g; a+b /break 'x; }
    }
}
