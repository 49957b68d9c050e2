//! What `strict` takes away. Its compile errors are in `girl-macros/tests/compile_errors/strict_*.rs`.

use std::panic::{AssertUnwindSafe, catch_unwind};

use girl::{Graph, Store, Value, girl, try_girl};

use super::list;

#[test]
fn a_failed_find_ends_the_statement() {
    let mut g = Graph::new();
    girl! { g; DEFINE ann, boss, pay, bob; ann pay 10; bob (boss ann, pay 5); }
    girl! { strict g;
        ann+boss pay -{99};
        bob+boss.2 pay -{99};
        bob+boss-.2 pay -{99};
        ann-boss pay -{99};
        bob boss :bob ann pay -{99};
        bob boss .9 ann pay -{99};
        ann(+boss, pay -{99});
    }
    assert_eq!([list(&g, ann, pay), list(&g, bob, pay)], ["10", "5"]);
    assert_eq!(girl!(strict g; ann+boss+pay), None);
    assert_eq!(girl!(strict g; ann+boss = ann), None);
    assert_eq!(girl!(strict g; r"ann+boss+pay"), None);
    assert_eq!(girl!(strict g; bob+boss+pay), Some(10.into()));

    let mut named = Value::from(0);
    girl! { strict g; ann+boss 'named; bob+boss:bob 'named; }
    assert_eq!(named, 0.into());

    girl! { g; ann+boss pay -{99}; }
    assert_eq!(list(&g, ann, pay), "99");
}

#[test]
fn having_nothing_to_delete_or_no_list_to_append_to_stops_nothing() {
    let mut g = Graph::new();
    girl! { strict g;
        DEFINE a, b, c;
        a b c b a;
        a(-c, -b, c b);
    }
    assert_eq!(
        [list(&g, a, b), list(&g, c, b), list(&g, a, c)],
        ["", "a", "b"]
    );
}

#[test]
fn a_transfer_takes_the_failure_of_any_find_before_it_on_its_path() {
    let mut g = Graph::new();
    girl! { g; DEFINE ann, bob, boss, pay; ann pay 10; bob boss ann; }
    let pay_of_boss = |who: Value| {
        let amount;
        girl! { strict g; who+boss+pay 'amount /{ return None }; }
        amount.as_int()
    };
    assert_eq!([pay_of_boss(ann), pay_of_boss(bob)], [None, Some(10)]);

    let mut under_ann = Vec::new();
    for who in [ann, bob] {
        girl! { strict g; who+boss = ann /continue; }
        under_ann.push(who);
    }
    assert_eq!(under_ann, [bob]);

    // With a transfer on it, a find goes on as in the plain mode. `?` keeps a failure from a later transfer.
    girl! { strict g;
        ann+boss / /done boss bob;
        bob+pay? +pay /done;
        bob pay 1;
        done:
    }
    assert_eq!([list(&g, ann, boss), list(&g, bob, pay)], ["bob", "1"]);
}

/// Runs `change` on a graph in which `probe reads` is `1 2`, and gives that list and the number of nodes afterwards.
fn after(change: impl FnOnce(&mut Graph, Value, Value) -> girl::Result<()>) -> (String, usize) {
    let mut g = Graph::new();
    girl! { g; DEFINE probe, reads; probe reads (1, 2); }
    _ = catch_unwind(AssertUnwindSafe(|| change(&mut g, probe, reads)));
    // A savepoint that was left open would take these changes back.
    g.append(reads, reads, 0).unwrap();
    g.store_mut().end_savepoint(false).unwrap();
    assert_eq!(list(&g, reads, reads), "0");
    (list(&g, probe, reads), g.store().node_count().unwrap())
}

/// Checks what each body leaves, in `try_girl!` and in `girl!`.
macro_rules! assert_leaves {
    (|$g:ident, $probe:ident, $reads:ident| $({ $($body:tt)* } => $list:literal;)*) => {$(
        let tried = after(|$g, $probe, $reads| {
            try_girl! { strict $g; $($body)* }
            Ok(())
        });
        let panicked = after(|$g, $probe, $reads| {
            girl! { strict $g; $($body)* }
            Ok(())
        });
        assert_eq!(tried, ($list.to_owned(), 2), "{}", stringify!($($body)*));
        assert_eq!(panicked, tried, "{}", stringify!($($body)*));
    )*};
}

#[test]
fn a_fault_part_way_leaves_the_graph_as_it_was() {
    #[allow(non_snake_case)]
    let (nan, number, Vlabel) = (f64::NAN, Value::from(3), 9);
    let refuse = || -> girl::Result<i64> { Err(girl::Error::other("no reading")) };
    let give_up = || -> i64 { panic!("no reading") };
    assert_leaves! { |g, probe, reads|
        { probe reads -(7, nan, 9); } => "1 2";
        { probe reads 3; probe reads (4, {nan}); } => "1 2 3";
        { probe reads $ number probe; } => "1 2";
        { probe (-reads, reads probe WITH reads nan); } => "1 2";
        { probe+reads-.(1, nan); } => "1 2";
        { probe reads 3 / /Vlabel; 8: } => "1 2";
        { probe reads -(7, {refuse()?}); } => "1 2";
        { probe reads -(7, *give_up()); } => "1 2";
        { probe reads -(7, {if nan.is_nan() { return Ok(()); } 8}); } => "1 2";
    }
    let plain = after(|g, probe, reads| {
        try_girl! { g; probe reads -(7, nan, 9); }
        Ok(())
    });
    assert_eq!(plain.0, "7");
}

#[test]
fn a_failure_or_a_transfer_keeps_what_was_done() {
    #[allow(non_snake_case)]
    let Vlabel = 8;
    assert_leaves! { |g, probe, reads|
        { probe reads (3, 4); } => "1 2 3 4";
        { probe (reads 3, +probe, reads 4); } => "1 2 3";
        { probe (+reads, reads 3, reads 4); } => "1 2 3 4";
        { probe reads (3 / /done, 4); done: } => "1 2 3";
        { probe reads (3 / /Vlabel, 4); 8: } => "1 2 3";
        { probe reads (3 / /{ return g.append(probe, reads, 5).map(drop) }, 4); } => "1 2 3 5";
        { probe reads (3, {g.len()}, {g.append(probe, reads, 0)?; 9}); } => "1 2 3 3 0 9";
    }
    let (mut g, mut turns) = (Graph::new(), 0);
    girl! { strict g; DEFINE a, b; }
    while turns < 5 {
        turns += 1;
        girl! { strict g; a b (turns = 1 / /continue, 0 = 0 / /break, 9); }
    }
    assert_eq!(list(&g, a, b), "1 2 0");
    assert_eq!(girl!(strict g; a b -(1, 2)), Some(2.into()));
    assert_eq!(girl!(strict g; a (b 3, +a, b 4)), None);
    assert_eq!(list(&g, a, b), "1 2 3");
}

#[test]
fn the_graph_may_be_a_field_or_a_call() {
    struct Log {
        graph: Graph,
        next: f64,
    }
    let mut log = Log {
        graph: Graph::new(),
        next: f64::NAN,
    };
    log.graph.set_size(Some(2)).unwrap();
    let mut define_three = || -> girl::Result<()> {
        try_girl! { strict log.graph; DEFINE x, y, z; }
        Ok(())
    };
    assert!(define_three().is_err());
    girl! { strict log.graph; DEFINE a, b; }
    let mut write = || -> girl::Result<()> {
        try_girl! { strict log.graph; a b (1, {log.next}); }
        Ok(())
    };
    assert!(write().is_err());
    let cell = std::cell::RefCell::new(log.graph);
    girl! { strict cell.borrow_mut(); a b (2, 3); }
    assert_eq!(list(&cell.borrow(), a, b), "2 3");
}

#[test]
fn a_long_body_is_as_strict_as_a_short_one() {
    macro_rules! after_many {
        ($g:ident, [$($each:tt)*], $($last:tt)*) => {
            try_girl! { strict $g; $($each)* $($each)* $($each)* $($each)* $($each)* $($each)* $($each)* $($each)* $($last)* }
        };
    }
    let (nan, x) = (f64::NAN, 0);
    let left = after(|g, p, r| {
        after_many!(
            g,
            [p r -(x, x, x, x, x, x, x, x, x, x, x, x, x, x, x, x, x, x, x, x);],
            p r -(5 WITH r x, 6); p+p r 7; p r -(7 WITH r x, nan);
        );
        Ok(())
    });
    assert_eq!(left.0, "5 6");
}

#[test]
fn what_is_no_slip_still_compiles() {
    let (mut g, fee, name) = (Graph::new(), 3, String::from("ann"));
    girl! { strict g;
        DEFINE account, entry;
        account entry -name;
        account entry -account;
        account entry -{fee};
        account entry
            {-fee};
        account (
            entry account
                entry fee
        );
    }
    assert_eq!(list(&g, account, entry), "3 -3 account 3");
}

#[cfg(feature = "disk")]
#[test]
fn on_disk_too_a_fault_leaves_the_graph_as_it_was() {
    let name = format!("strict-{}.redb", std::process::id());
    let path = std::path::Path::new(env!("CARGO_TARGET_TMPDIR")).join(name);
    let (mut g, nan) = (Graph::open(&path).unwrap(), f64::NAN);
    girl! { strict g; DEFINE probe, reads; probe reads (1 WITH reads 5, 2); }
    let mut write = || -> girl::Result<()> {
        try_girl! { strict g; probe reads -(7, nan, 9); }
        Ok(())
    };
    assert!(write().is_err());
    let edges = g.try_edges(probe, reads).unwrap();
    let left = Vec::from_iter(edges.iter().map(|edge| (edge.sink(), edge.get(reads))));
    assert_eq!(left, [(1.into(), Some(5.into())), (2.into(), None)]);
    drop(g);
    std::fs::remove_file(path).unwrap();
}
