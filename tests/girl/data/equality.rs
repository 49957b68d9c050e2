//! What counts as the same content.

use girl::{Graph, girl};

fn town(mut g: Graph) -> Graph {
    girl! { g;
        DEFINE oslo, voss, rail, km, note, stop;
        oslo (rail (voss, voss), note ("old", 2));
        oslo stop $ note "first";
        voss stop $ note "second";
        $ note "unreached";
    }
    g.set_attribute(oslo, rail, 1, km, 385).unwrap();
    g.set_attribute(oslo, rail, 1, note, "slow").unwrap();
    g
}

#[test]
fn the_order_of_making_and_what_was_removed_make_no_difference() -> girl::Result<()> {
    let mut g = Graph::packed();
    girl! { g;
        DEFINE gone, stop, note, km, rail, voss, oslo;
        $ note "unreached";
        gone note "unused";
        voss stop $ note "second";
        oslo (stop $ note "first", note ("old", 2));
    }
    g.append_with(oslo, rail, voss, [(note, "slow")])?;
    g.append(oslo, rail, voss)?;
    g.set_attribute(oslo, rail, 1, km, 385)?;
    g.remove_node(gone)?;
    let other = town(Graph::new());
    assert!(g.same_content(&other)? && other.same_content(&g)?);
    Ok(())
}

#[test]
fn any_change_makes_a_difference() -> girl::Result<()> {
    let mut original = town(Graph::new());
    girl! { original; DEFINE oslo, voss, rail, km, note, stop; }
    for change in 0..10 {
        let mut g = original.clone();
        match change {
            0 => _ = g.define("lone")?,
            1 => _ = g.new_node()?,
            2 => _ = g.set_attribute(oslo, rail, 1, km, 386)?,
            3 => _ = g.remove_attribute(oslo, rail, 1, note)?,
            4 => {
                g.remove_attribute(oslo, rail, 1, km)?;
                g.set_attribute(oslo, rail, 2, km, 385)?;
            }
            5 => _ = girl!(g; oslo note -(2, "old")),
            6 => _ = girl!(g; oslo note -("old", 2.0)),
            7 => _ = girl!(g; oslo note -("new", 2)),
            8 => _ = girl!(g; voss+stop note -"first"),
            _ => _ = girl!(g; r#"oslo(+note-.2, note ;5;2 "2")"#),
        }
        assert!(change < 2 || g.len() == original.len(), "{change}");
        assert!(!g.same_content(&original)?, "{change}");
        assert!(g.same_content(&g.clone())?, "{change}");
    }
    Ok(())
}
