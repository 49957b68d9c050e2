use girl::{Graph, girl};

fn main() {
    let mut g = Graph::new();
    let flag = true;
    girl! { g; DEFINE a, b; a b flag; }
    girl! { g; a+b /{ println!("goes on") }; }
    girl! { g; a+missing; }
}
