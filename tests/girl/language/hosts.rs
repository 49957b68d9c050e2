//! The macro among other people's Rust: any graph expression, any operand, and names that collide with its own.

use std::borrow::Cow;
use std::cell::RefCell;
use std::sync::{Arc, RwLock};

use girl::{Graph, Store, Value, girl};

use super::list;

#[test]
fn the_graph_may_be_a_field_a_reference_or_a_call() {
    struct Owner {
        graph: Graph,
        next: i64,
    }
    impl Owner {
        fn take(&mut self) -> i64 {
            self.next += 1;
            self.next
        }
        fn add(&mut self, x: Value) {
            girl! { self.graph; x x ({self.take()}, {self.graph.len()}); }
        }
    }
    fn on_any_store(g: &mut Graph<impl Store>, x: Value) {
        girl! { *g; x x "generic"; }
    }
    let mut owner = Owner {
        graph: Graph::new(),
        next: 10,
    };
    girl! { &mut owner.graph; DEFINE x; }
    owner.add(x);
    on_any_store(&mut owner.graph, x);

    let (cell, mut borrows) = (RefCell::new(Box::new(owner.graph)), 0);
    let mut borrow = || {
        borrows += 1;
        cell.borrow_mut()
    };
    girl! { borrow(); DEFINE y; x x (y, y); }
    assert_eq!(
        (list(&cell.borrow(), x, x).as_str(), borrows),
        ("11 1 generic y y", 1)
    );
}

#[test]
fn operands_are_any_number_or_string_and_are_not_moved() {
    let mut g = Graph::new();
    let (owned, cow, small, wide, half) =
        (String::from("s"), Cow::from("c"), 3_u8, 4_usize, 0.5_f32);
    let (counter, names) = (&mut 5_i64, [String::from("n")]);
    girl! { g;
        DEFINE x, y;
        x y (owned, {owned}, cow, {names[0]}, {format!("f{small}")}, small, wide, half, counter);
        x y (0xFF, 1_000u16, 2f64, 1., 1e3, 5_000_000_000, r"\", {-0.0});
    }
    assert_eq!(
        list(&g, x, y),
        r"s s c n f3 3 4 0.5 5 255 1000 2.0 1.0 1000.0 5000000000 \ 0.0"
    );
    assert_eq!(
        girl!(g; x+y = owned).and_then(|text| g.text(text)),
        Some("s")
    );
}

#[test]
fn a_block_is_the_first_operand_only_when_it_has_to_be() {
    let (mut g, mut count) = (Graph::new(), 0);
    girl! { g; DEFINE x, y; }
    let nodes = [x, y];
    let first = || x;
    girl! { g;
        {nodes[0]} y -{1};
        {first()} {nodes[1]} {2};
        {first()}+y.1;
        { count += 1 } x+y;
        { if count == 1 { count += 1 } } here: x y count / /next;
        next: { assert_eq!(count, 2) }
    }
    assert_eq!(list(&g, x, y), "1 2 2");
}

#[test]
fn fragments_of_another_macro_keep_their_grouping() {
    macro_rules! store {
        ($graph:expr, $source:expr, $link:ident, $sink:expr) => {
            girl! { $graph; $source $link ($sink, {$sink * 2}); }
        };
    }
    let (mut graphs, two) = ([Graph::new()], 2_u8);
    girl! { graphs[0]; DEFINE x, y; }
    store!(graphs[0], [x][0], y, 1 + 2);
    store!(&mut graphs[0], x, y, two as i64);
    store!(graphs[0], x, y, -4);
    assert_eq!(list(&graphs[0], x, y), "3 6 2 4 -4 -8");
}

mod re_exporter {
    pub use girl::{Graph as Net, try_girl as statements};
}

#[test]
#[allow(dead_code, non_snake_case, non_camel_case_types)]
fn it_needs_no_name_of_the_users_scope() {
    mod girl {}
    mod std {}
    mod core {}
    struct Result;
    struct Option;
    struct Some;
    struct None;
    struct Err;
    struct bool;
    fn total() -> ::girl::Result<::core::option::Option<Value>> {
        let mut g = re_exporter::Net::new();
        let (__girl_v0, __girl_host, __girl_result) = (1, 2, 4);
        Ok(re_exporter::statements!(g;
            DEFINE x;
            again: x x {__girl_v0 + __girl_host + __girl_result} /again;
            x+x.2 /{ panic!() } ?
        ))
    }
    assert_eq!(total().unwrap().and_then(Value::as_int), 7.into());
}

#[test]
fn modules_and_threads_share_one_graph_by_its_names() {
    mod writer {
        pub fn enrol(g: &mut girl::Graph, number: i64) {
            girl::girl! { g; DEFINE club, member; club member number; }
        }
    }
    let shared = Arc::new(RwLock::new(Graph::packed()));
    let threads = [1, 2].map(|number| {
        let shared = Arc::clone(&shared);
        std::thread::spawn(move || writer::enrol(&mut shared.write().unwrap(), number))
    });
    threads
        .into_iter()
        .for_each(|thread| thread.join().unwrap());
    girl! { shared.write().unwrap(); DEFINE club, member; }
    assert!(girl!(shared.read().unwrap(); club+member(:1?, :2)).is_some());
}

#[test]
fn ordinary_comments_are_left_alone() {
    let mut g = Graph::new();
    girl! { g;
        DEFINE x; // done is a label, but this has its blanks
        //not a label
        x x "a//done"; /* x//done */
        { let _url = ('"', "http://done");// touching, but in Rust's own block
        }
        done: x x r#"""//done"#;
    }
    assert_eq!(g.len(), 2);
}

/// Past 256 steps the macro puts runs of steps into closures, which must change nothing.
#[test]
fn a_long_body_means_what_a_short_one_does() -> girl::Result<()> {
    macro_rules! long {
        ($girl:ident, $g:ident, $word:ident: $($n:literal)*) => {
            girl::$girl!($g;
                DEFINE x, y;
                $( x y ($n, $word, :$word -.-/1 {$n * 10}); $word+y = $word /{ panic!() }; x+y.-1 = {$n * 10} /{ panic!() }; )*
                x y .1? 0; x+y.2 != 0
            )
        };
    }
    let (mut g, word) = (Graph::new(), String::from("w"));
    let second = long!(girl, g, word: 1 2 3 4 5 6 7 8 9 10 11 12);
    assert_eq!((second, g.len()), (Some(1.into()), 25));
    let second = long!(try_girl, g, word: 1 2 3 4 5 6 7 8 9 10 11 13);
    assert_eq!((second, g.len()), (None, 50));
    Ok(())
}
