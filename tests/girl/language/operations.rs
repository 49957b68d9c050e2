//! The value, the flag and the list that each operation leaves, in both notations and both layouts.

use girl::{Graph, girl};

use super::list;

/// Runs a statement on a graph where `x y` is `a 1 t b 2` and `x n` does not exist. It must end in `'v`.
/// Each row gives the value `v`, whether the flag is success, and the lists `x y` and `x n` afterwards.
macro_rules! rows {
    ($test:ident, [$($name:ident)*], $v:ident: $({ $($rust:tt)* } $manual:tt => $expected:literal;)*) => {
        #[test]
        fn $test() {
            for mut g in [Graph::new(), Graph::packed()] {
                girl! { g; DEFINE $($name),*; }
                let [x, y, n, a, b, ..] = [$($name),*];
                girl! { g; x y (a, 1, "t", b, 2); }
                let state = |g: &Graph, success: bool, value| {
                    let flag = if success { "S" } else { "F" };
                    format!("{} {flag} [{}] [{}]", g.show(value), list(g, x, y), list(g, x, n)).replace("a 1 t b 2", "same")
                };
                $(
                    let [rust, manual] = &mut [g.clone(), g.clone()];
                    let $v;
                    let success = girl!(rust; $($rust)*).is_some();
                    assert_eq!(state(rust, success, $v), $expected, "{}", stringify!($($rust)*));
                    let $v;
                    let success = girl!(manual; $manual).is_some();
                    assert_eq!(state(manual, success, $v), $expected, "{}", $manual);
                )*
            }
        }
    };
}

rows! { retrieval, [x y n a b c], v:
    { x+y 'v } "x+y'v" => "a S [same] []";
    { x+n 'v } "x+n'v" => "x F [same] []";
    { x+n+y 'v } "x+n+y'v" => "a S [same] []";
    { x+y.2+y 'v } "x+y.2+y'v" => "1 F [same] []";
    { x+{1}'v } r#"x+"3-2"'v"# => "x F [same] []";
    { x+y:b 'v } "x+y:b'v" => "4 S [same] []";
    { x+y:"t" 'v } "x+y:'//t''v" => "3 S [same] []";
    { x+y:2.0 'v } "x+y:2.0'v" => "a F [same] []";
    { x+y:"absent" 'v } "x+y:'/6/absent''v" => "a F [same] []";
    { x+n:c 'v } "x+n:c'v" => "x F [same] []";
    { x+y = a 'v } "x+y=a'v" => "a S [same] []";
    { x+y != a 'v } "x+y#a'v" => "a F [same] []";
    { x+y.2 != -1 'v } "x+y.2#-1'v" => "1 S [same] []";
    { x+n = x 'v } "x+n=x'v" => "x S [same] []";
}

rows! { indexes, [x y n a b c], v:
    { x+y.3 'v } "x+y.3'v" => "t S [same] []";
    { x+y+.+3 'v } "x+y+.+3'v" => "t S [same] []";
    { x+y.-1 'v } "x+y.-1'v" => "2 S [same] []";
    { x+y.{-2} 'v } r#"x+y."-2"'v"# => "b S [same] []";
    { x+y.-{-2} 'v } r#"x+y.-"-2"'v"# => "1 S [same] []";
    { x+y.0 'v } "x+y.0'v" => "a F [same] []";
    { x+y.6 'v } "x+y.6'v" => "a F [same] []";
    { x+y.{i64::MIN} 'v } r#"x+y."i64::MIN"'v"# => "a F [same] []";
    { x+n.1 'v } "x+n.1'v" => "x F [same] []";
    { x+y.=2 'v } "x+y.=2'v" => "b S [same] []";
    { x+y..2 'v } "x+y..2'v" => "2 S [same] []";
    { x+y..-2 'v } "x+y.-.2'v" => "1 S [same] []";
    { x+y./1 'v } "x+y. /1'v" => "t S [same] []";
    { x+y./2 'v } "x+y./2'v" => "a F [same] []";
    { x+y.:b 'v } "x+y.:b'v" => "b S [same] []";
    { x+y./:b 'v } "x+y./:b'v" => "a F [same] []";
    { x+y = c .2 'v } "x+y=c.2'v" => "1 S [same] []";
}

rows! { deletion, [x y n a b c], v:
    { x-y 'v } "x-y'v" => "a S [] []";
    { x-n 'v } "x-n'v" => "x F [same] []";
    { x+y-.2 'v } "x+y-.2'v" => "1 S [a t b 2] []";
    { x+y-.-=1 'v } "x+y-.=-1'v" => "b S [a 1 t 2] []";
    { x+y-.:2 'v } "x+y-.:2'v" => "2 S [a 1 t b] []";
    { x+y-.9 'v } "x+y-.9'v" => "x F [same] []";
    { x+y-.:c 'v } "x+y-.:c'v" => "x F [same] []";
    { x+y-n 'v } "x+y-n'v" => "a F [same] []";
}

rows! { insertion, [x y n a b c], v:
    { x y a 'v } "x y a'v" => "a S [same a] []";
    { x n 2.5 'v } r#"x n "2.5"'v"# => "2.5 F [same] [2.5]";
    { x n {-3} 'v } r#"x n "-3"'v"# => "-3 F [same] [-3]";
    { x n 9223372036854775807 'v } r#"x n "9223372036854775807"'v"# => "9223372036854775807 F [same] [9223372036854775807]";
    { x n "it's (\"" 'v } r#"x n '/7/it's ("''v"# => "it's (\" F [same] [it's (\"]";
    { x n x n c 'v } "x n x n c'v" => "c S [same] [x c]";
    { x n $ 'v } "x n $'v" => "$7 F [same] [$7]";
    { x y -c 'v } "x y -c'v" => "c S [c] []";
    { x n -{3} 'v } r#"x n -"3"'v"# => "3 F [same] [3]";
    { x y .2 c 'v } "x y .2 c'v" => "c S [a c 1 t b 2] []";
    { x y .-2 c 'v } "x y .-2 c'v" => "c S [a 1 t b c 2] []";
    { x y .6 c 'v } "x y .6 c'v" => "c S [same c] []";
    { x y .-6 c 'v } "x y .-6 c'v" => "c S [c same] []";
    { x y .7 c 'v } "x y .7 c'v" => "c F [same] []";
    { x y ./2 c 'v } "x y ./2 c'v" => "c S [same c] []";
    { x n .1 c 'v } "x n .1 c'v" => "c S [same] [c]";
    { x y .:b c 'v } "x y .:b c'v" => "c S [a 1 t c b 2] []";
    { x y .:c c 'v } "x y .:c c'v" => "c F [same] []";
    { x y -..2 c 'v } "x y -..2 c'v" => "c S [a 1 t b c] []";
    { x y -.6 c 'v } "x y -.6 c'v" => "c S [same c] []";
    { x y -.7 c 'v } "x y -.7 c'v" => "c F [same] []";
}

rows! { tests_inside_an_insertion, [x y n a b c], v:
    { x y 'v c } "x y'v c" => "y S [same c] []";
    { x n 'v ? c } "x n'v? c" => "n F [same] []";
    { x y :b 'v c } "x y :b'v c" => "4 S [same c] []";
    { x y :c c 'v } "x y :c c'v" => "x F [same] []";
    { x y :c = a c 'v } "x y :c=a c'v" => "x F [same] []";
    { x y :c -c 'v } "x y :c -c'v" => "x F [same] []";
    { x y :a -.:b c 'v } "x y :a -.:b c'v" => "c S [a 1 t c 2] []";
    { x y :b .6 'v ? c } "x y :b .6'v? c" => "4 S [same c] []";
    { x y .7 'v ? c } "x y .7'v? c" => "y F [same] []";
    { x y -.6 'v ? c } "x y -.6'v? c" => "y F [same] []";
}

rows! { suffixes, [x y n a b c], v:
    { x(n c, +n 'v) } "x(n c, +n'v)" => "c S [same] [c]";
    { x+(n, y 'v) } "x+(n,\n y'v)" => "a S [same] []";
    { x+n(= x, 'v) } "x+n(=x, 'v)" => "x F [same] []";
    { x+y =(c, a 'v) } "x+y=(c, a'v)" => "a S [same] []";
    { x+y(-.1, -.1 'v) } "x+y(-.1, -.1'v)" => "1 S [t b 2] []";
    { x+y-.(/1, -(=1, .1 'v)) } "x+y-.(/1, -(=1, .1'v))" => "2 S [a 1] []";
    { x+y-.:(a, b 'v) } "x+y-.:(a, b'v)" => "b S [1 t 2] []";
    { x y -(c, a 'v) } "x y -(c, a'v)" => "a S [c a] []";
    { x y (-c, -a 'v) } "x y (-c, -a'v)" => "a S [a] []";
    { x y -(.1 c, b 'v) } "x y -(.1 c, b'v)" => "b S [b] []";
    { x n .1(a, b 'v) } "x n .1(a, b'v)" => "b S [same] [b a]";
    { x y :c (c, a 'v) } "x y :c (c, a'v)" => "x F [same] []";
    { x n $(n a, n b 'v) } "x n $(n a, n b'v)" => "b S [same] [$7]";
    { x+y(.1, -.1, .1 'v) } "x+y(.1, -.1, .1'v)" => "1 S [1 t b 2] []";
    { x+y(.2, .9 'v) } "x+y(.2, .9'v)" => "a F [same] []";
    { x 'v(+n?, n c) } "x'v(+n?, n c)" => "x F [same] []";
}

rows! { seq_blocks, [x y n a b c], v:
    { x n ;1;2 7 'v } r#"x n ;1;2 "7"'v"# => "7 F [same] [7]";
    { x n (;1;2 7, .2 8, .1 9 'v) } r#"x n (;1;2 "7", .2 "8", .1 "9"'v)"# => "9 F [same] [7 8]";
    { x n (;1;2 7, .2 c 'v) } r#"x n (;1;2 "7", .2 c'v)"# => "c F [same] [7]";
    { x n (;1;2 7, c 'v) } r#"x n (;1;2 "7", c'v)"# => "c S [same] [7 c]";
    { x y .2 ;{2 + 3};{1} c 'v } r#"x y .2 ;"2+3";1 c'v"# => "c S [a c 1 t b 2] []";
    { x y (;1;2 c, -;1;2 b 'v) } "x y (;1;2 c, -;1;2 b'v)" => "b S [b] []";
}

#[test]
fn a_prefix_is_evaluated_once_and_before_its_suffixes() {
    let (mut g, mut calls) = (Graph::new(), 0);
    let (first, second);
    girl! { g;
        DEFINE x, y, z;
        x y .{calls += 1; calls} (10, 20);
        x+y('x, .2 'second);
        z 'first(y 1, +y 'z, y 2);
    }
    assert_eq!(
        (calls, x.as_int(), second.as_int(), z.as_int()),
        (1, Some(20), Some(10), Some(1))
    );
    assert_eq!(list(&g, first, y), "1 2");
}

#[test]
fn the_manuals_notation_assigns_in_quotes_and_names_in_parentheses() {
    let (mut g, mut j, mut cells) = (Graph::new(), 1, [0, 0]);
    let (p, q);
    let double = |n: i64| n * 2;
    girl! { g; r#"
        DEFINE x, type
        x type ("j=j+1", "j += 1", "cells[1] = j * 10", "i64::from(j == 3)", *double(j + (1)))
        $'(p, q)
    "#; }
    assert_eq!(
        (list(&g, x, r#type).as_str(), j, cells, p == q),
        ("2 3 30 1 8", 3, [0, 30], true)
    );
    assert_eq!(g.name(r#type), Some("type"));
}

#[test]
fn an_index_reads_the_list_as_a_host_expression_left_it() {
    let mut g = Graph::new();
    let (before, after);
    girl! { g; DEFINE x; x x 1; x+x('before, .{ girl! { g; x x -(7, 8); } 2 } 'after); }
    assert_eq!((before, after), (1.into(), 8.into()));
}
