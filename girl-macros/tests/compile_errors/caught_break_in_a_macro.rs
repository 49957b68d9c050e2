use girl::{Graph, girl};

fn main() {
    let mut g = Graph::new();
    macro_rules! leave {
        () => {
            break
        };
    }
    loop {
        girl! { g; DEFINE a; again: a+a /{ leave!() }; a-a / /again; }
    }
}
