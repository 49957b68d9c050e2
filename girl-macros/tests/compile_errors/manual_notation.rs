use girl::{Graph, girl};

fn main() {
    let mut g = Graph::new();
    girl! { g; r#"
        DEFINE A, B
        A B 1956
        A B '/3/it's'
        A+B(.1, .2
    "#; }
    girl! { g; "A+B//DONE"; }
}
