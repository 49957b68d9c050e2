use girl::{Graph, girl};

fn main() {
    let mut g = Graph::new();
    girl! { g;
        DEFINE a, b;
        a+b//done
        a b a;
        done:
    }
    girl! { g;
        a(+b //done
        );
        done: a b a;
    }
    girl! { g;
        a+b //400;
        400: a b a;
    }
}
