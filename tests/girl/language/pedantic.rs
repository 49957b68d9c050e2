//! Clippy runs on this file with its strictest groups on, so generated code that trips them fails the build.
#![deny(
    warnings,
    unused_results,
    unused_qualifications,
    clippy::pedantic,
    clippy::nursery,
    clippy::unwrap_used
)]
#![deny(
    clippy::unreachable,
    clippy::panic,
    clippy::shadow_unrelated,
    clippy::used_underscore_binding
)]

use girl::{Graph, girl, try_girl};

#[test]
fn generated_code_is_quiet() -> girl::Result<()> {
    let (mut g, mut i, mut total) = (Graph::new(), 0, 0);
    let mut item;
    try_girl! { g;
        DEFINE x, y, NeverUsed;
        x y (;1;2 1, .2 {i + 2}, "text", :1 -.-/1 *i64::from(3_u8));
        again: x+y..{i += 1; i} /done 'item? != 0 /{ return Ok(()) };
        { total += item.as_int().unwrap_or_default(); }
        x / /again;
        done: r#"x+y."i=i-1"'item"#;
    }
    assert_eq!((total, girl!(g; x+y.-1?)), (6, Some(item)));
    Ok(())
}

#[test]
fn strict_code_is_quiet_too() -> girl::Result<()> {
    let mut g = Graph::new();
    try_girl! { strict g;
        DEFINE x, y;
        x y (x WITH y 1, {g.len()} / /done, 3);
        done: x+y+y y -x WITH (x {1 + 1}, y "t");
    }
    assert_eq!(girl!(strict g; USE x; x y (1, 2)), Some(2.into()));
    Ok(())
}
