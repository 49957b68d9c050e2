use girl::{Graph, girl};

fn main() {
    let (mut g, name, i, j, fee) = (Graph::new(), "ann", 1_i64, 2_i64, 2.5_f64);
    girl! { g; DEFINE pay, cart, total, account, entry; }
    girl! { strict g; name+pay; }
    girl! { strict g; cart total i+j; }
    girl! { strict g; cart total pay WITH {name.to_owned()} 1; }
    girl! { strict g; account entry -fee; }
}
