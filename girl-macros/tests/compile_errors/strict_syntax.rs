use girl::{Graph, girl, pirl};

fn main() {
    let mut g = Graph::new();
    girl! { strict g;
        DEFINE ann, bob, boss, pay;
        ann boss bob
        pay boss;
        "ann"+pay;
    }
    pirl! { strict g; ann boss bob; }
}
