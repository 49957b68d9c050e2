use girl::{Graph, girl};

fn main() {
    let mut g = Graph::new();
    let found;
    girl! { g;
        DEFINE a, b, c;
        a b;
        a-b.2;
        a+b.2.3 'found;
        a+b == c;
        a b "text" c c;
        a(+b, +c) +b;
        a((b c));
        a b [c];
    }
    println!("{}", g.show(found));
    girl! { a b c }
    girl! { g; a+b /nowhere; twice: a+b; }
    girl! { g; twice: a+b; twice: a+c; }
    girl! { g; a+b > 3; }
    girl::query!(g; a b ?x ?extra);
    girl::query!(g; a b* ?x);
}
