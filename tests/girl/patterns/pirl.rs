//! `pirl!`

use girl::{Graph, girl, pirl, try_pirl};

/// Checks each statement's value; `-` stands for failure.
macro_rules! values {
    ($g:ident; $({ $($statement:tt)* } => $expected:literal,)*) => {$(
        let value = pirl!($g; $($statement)*);
        let shown = value.map_or("-".to_owned(), |value| $g.show(value).to_string());
        assert_eq!(shown, $expected, "{}", stringify!($($statement)*));
    )*};
}

#[test]
fn lists_are_named_stored_indexed_compared_and_nested() {
    let mut g = Graph::new();
    let (inner, outer);
    pirl! { g;
        DEFINE a, b, c, holds;
        <b, 2, "t"> 'inner;
        <a, inner, inner@.1> 'outer;
        c holds outer;
    }
    values! { g;
        { outer } => "<a, <b, 2, t>, b>",
        { c+holds@ } => "<a, <b, 2, t>, b>",
        { c+holds@@ } => "<a, b, 2, t, b>",
        { outer.2.-1 } => "t",
        { outer.{1 + 2} } => "b",
        { outer.4 } => "-",
        { outer.0 } => "-",
        { outer@:b } => "3",
        { outer = <a, <b, 2, "t">, b> } => "<a, <b, 2, t>, b>",
        { outer = <a, <2, b, "t">, b> } => "-",
        { <a> != <a, a> } => "<a>",
        { c+a = <> } => "<>",
        { <-1, <>> } => "<-1, <>>",
        { inner@ | [outer@] } => "<b, 2, t, a, <b, 2, t>>",
        { outer@ & [inner@] } => "<b>",
        { outer@ ~ inner ~ b } => "<a>",
        { inner@ & a } => "-",
    }
    assert_eq!(g.pirl_items(outer).unwrap(), Some(vec![a, inner, b]));
    assert!(g.pirl_forget(outer).unwrap());
    assert_eq!(g.pirl_items(outer).unwrap(), None);
}

#[test]
fn operations_take_whole_lists() {
    let mut g = Graph::new();
    let (from, to);
    pirl! { g; DEFINE a, b, c, d, r, s; <a, b> 'from; <c, d> 'to; from@ r [to@]; from@:s [to@]; }
    values! { g;
        { from@+r } => "<c, d, c, d>",
        { from@+s } => "<c, d>",
        { b+[<s, r>@] } => "<d, c, d>",
        { from@+r-.:c } => "<c, c>",
        { from@ r (1, 2) } => "2",
        { from@+r-.-1 } => "<2, 2>",
        { a r -[a+(r)], a+r } => "<d, 1>",
        { a s -[to@], a+s } => "<c, d>",
        { from@-s } => "<c, d, d>",
        { from@+s } => "-",
    }
    let before = Vec::from_iter(g.triples());
    let mut faults = |uneven| -> girl::Result<()> {
        try_pirl! { g; uneven = 1 /other; from@:r c /other/done; other: <a, 1>@ r c; done: }
        Ok(())
    };
    assert!(faults(1).unwrap_err().to_string().contains(
        "`from@:r c /other /done`: mirror linkage needs a sink for each source, and has 1 for 2"
    ));
    assert!(
        faults(0)
            .unwrap_err()
            .to_string()
            .ends_with("must be a node")
    );
    assert_eq!(Vec::from_iter(g.triples()), before);
}

#[test]
fn patterns_are_traced_and_combined() {
    let mut g = Graph::new();
    let (p, q, ends);
    girl! { g; DEFINE a, b, c, d, r, s; a r (b s d, c s a); }
    pirl! { g; <a+r+s 'ends> 'p; <a+r.2, c+s, d> 'q; }
    values! { g;
        { p } => "<a r b, a r c, b s d, c s a>",
        { ends } => "<d, a>",
        { q } => "<a r c, c s a, d>",
        { <a+r+s = d> } => "<a r b, b s d>",
        { <a+r != b> } => "<a r c>",
        { <a+(r, s)> } => "-",
        { p.-1 } => "d",
        { p@ & [q@] } => "<a r c, c s a, d>",
        { p@ ~ [q@] } => "<a r b, b s d>",
        { p@ ~ a } => "<b s d, c>",
        { p@ & [<a, b>@] } => "<a r b>",
        { q@ | [<b+s>@] } => "<a r c, c s a, b s d>",
        { <c+s, a+r.-1> = <a+r=c+s> } => "<c s a, a r c>",
        { p = q } => "-",
        { q@+r } => "<b, c>",
    }
}

#[test]
fn quantifiers_search_and_transformations_follow() {
    let mut g = Graph::new();
    let (near, some, found, xs, names);
    girl! { g; DEFINE a, b, c, d, r, back, name; a r (b, c r d); b (r d, name "bee"); }
    pirl! { g; <a+r> 'near; <b, d> 'some; EXIST x, y <x 'xs +r=y+name 'names> 'found; }
    values! { g;
        { <found, xs, names> } => "<<<a r b, b name bee>>, <a>, <bee>>",
        { EXIST x <x+r> } => "3",
        { EXIST 2 x <x+r> } => "2",
        { EXIST 4 x <x+r> } => "-",
        { EXIST x <x+r.2> } => "1",
        { EXIST l <b+l> } => "2",
        { EXIST x <x+r> AND NOT <x+r = [some@]> } => "-",
        { EXIST x <x+name> OR <x+r+r> OR <d = x> } => "3",
        { EXIST x, y <x+r = [y+r], x != y> } => "2",
        { EXIST x <x+r> AND NOT EXIST y <y+r=x> } => "1",
        { EXIST x <a+r=x> -> EXIST <x+name> } => "1",
        { EXIST x, y IN near <x+r=y> } => "2",
        { EXIST x IN some NOT <x+r> } => "1",
        { NOT <d+r> } => "1",
        { ALL x <a+r=x> <x+r=d> } => "2",
        { ALL x <a+r=x> <x+name> } => "-",
        { ALL x <d+r=x> <x+name> } => "0",
        { ALL x <x+r> } => "-",
        { ALL x IN some EXIST y <y+r=x> } => "2",
        { EXIST x <x+r> AND ALL y <x+r=y> <y+r> } => "1",
        { EXIST x, y <x+r=y> -> y back x; d+back } => "<b, c>",
        { ALL x <a+r=x> <x+name> -> x-r; b+r } => "<d>",
        { ALL x <a+r=x> <x+r> -> x-r, x r $; EXIST x <a+r+r=x> } => "2",
    }
    let mut seen;
    pirl! { g; <> 'seen; EXIST x <a+r=x> -> seen@ | x 'seen; }
    assert_eq!(g.show(seen).to_string(), "<b, c>");
}

#[test]
fn transfers_test_the_match_in_both_notations() {
    let mut g = Graph::new();
    let (mut turns, left) = (0, Vec::from_iter(1..=5));
    girl! { g; DEFINE todo, has, done; }
    for job in left {
        girl! { g; todo has job; }
    }
    pirl! { g;
        again: EXIST 1 job <todo+has=job != 4> /out -> todo+has-.:job, done has job;
        { turns += 1; }
        todo+has / /again;
        out:
    }
    assert_eq!((turns, g.list(done, has).len()), (4, 4));
    let last = pirl!(g; r#"
        10 EXIST 1 J <done+has=J,
             J#"2"> ->
           done+has-.:J//10
        done+has | '//x'
    "#);
    assert_eq!(g.show(last.unwrap()).to_string(), "<2, x>");
}
