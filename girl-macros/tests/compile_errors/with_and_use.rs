use girl::{Graph, girl};

fn main() {
    let mut g = Graph::new();
    girl! { g;
        DEFINE a, r, km;
        a r 1 WITH km;
        a r a WITH "km" 3;
        a r a WITH km -3;
        a r a WITH km 1 r 2;
        a r a WITH (km 1 r 2);
        a r ;1;2 a WITH km 1;
    }
    girl! { g; USE a r, km; }
}
