//! Typed reads, `bool` as an operand, and `NodeMap`.

use girl::{Graph, NodeMap, girl};

#[test]
fn a_value_is_read_as_its_type_or_the_error_says_what_it_is() -> girl::Result<()> {
    let (mut g, is_paid) = (Graph::new(), true);
    girl! { g;
        DEFINE ann, pay, age, town, paid, away, boss, large, none;
        ann (pay 41.5, age 300, town "Voss", paid is_paid, away {!is_paid}, boss ann, large {i64::MAX});
    }
    assert_eq!(
        (g.first_as(ann, pay)?, g.first_as(ann, age)?),
        (41.5, 300.0)
    );
    assert_eq!(
        (g.first_as(ann, age)?, g.first_as(ann, large)?),
        (300_u16, i64::MAX)
    );
    assert_eq!(
        (g.first_as(ann, paid)?, g.first_as(ann, away)?),
        (true, false)
    );
    assert_eq!(g.value_as::<&str>(girl!(g; ann+town))?, "Voss");
    assert_eq!(g.first(ann, paid), Some(1.into()));

    for (error, message) in [
        (
            g.first_as::<i64>(ann, pay).err(),
            "`ann+pay`: expected an integer, found 41.5",
        ),
        (
            g.first_as::<u8>(ann, age).err(),
            "`ann+age`: expected an integer that fits `u8`, found 300",
        ),
        (
            g.first_as::<bool>(ann, age).err(),
            "`ann+age`: expected 0 or 1, found 300",
        ),
        (
            g.first_as::<bool>(ann, town).err(),
            "`ann+town`: expected 0 or 1, found the text \"Voss\"",
        ),
        (
            g.first_as::<String>(ann, boss).err(),
            "`ann+boss`: expected a text, found the node `ann`",
        ),
        (
            g.first_as::<f64>(ann, none).err(),
            "`ann+none`: there is no value",
        ),
        (
            g.first_as::<f64>(ann, large).err(),
            "`ann+large`: expected a number that fits `f64`, found 9223372036854775807",
        ),
    ] {
        assert_eq!(error.unwrap().to_string(), message);
    }
    let (error, line) = (g.value_as::<f64>(None).unwrap_err(), line!());
    assert!(
        error.to_string().contains(&format!("typed.rs:{line}:")),
        "{error}"
    );
    Ok(())
}

#[test]
fn a_node_map_agrees_with_a_btree_map() -> girl::Result<()> {
    let nodes = Graph::new().define_all((0..40).map(|n| n.to_string()))?;
    let (mut map, mut model) = (NodeMap::new(), std::collections::BTreeMap::new());
    let mut random = fastrand::Rng::with_seed(7);
    for step in 0..500 {
        let node = nodes[random.usize(..nodes.len())];
        match random.u8(..3) {
            0 => assert_eq!(map.insert(node, step), model.insert(node, step)),
            1 => assert_eq!(map.remove(node), model.remove(&node)),
            _ => {
                assert_eq!(
                    map.get_or_insert_with(node, || step),
                    model.entry(node).or_insert(step)
                );
                map[node] += 1;
                model.insert(node, model[&node] + 1);
            }
        }
        assert_eq!((map.len(), map.get(node)), (model.len(), model.get(&node)));
    }
    assert!(
        map.iter()
            .eq(model.iter().map(|(&node, value)| (node, value)))
    );
    // The number 1 is not node 1.
    assert_eq!(NodeMap::from_iter([(nodes[0], 'x')]).get(1.into()), None);
    Ok(())
}
