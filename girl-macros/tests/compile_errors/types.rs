use girl::{Graph, girl};

fn main() {
    let mut g = Graph::new();
    let sign = '+';
    girl! { g; DEFINE a, b; a b sign; }
    girl! { g; a+b /{ println!("goes on") }; }
    girl! { g; a+missing; }
}
