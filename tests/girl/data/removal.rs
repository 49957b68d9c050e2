//! Queries on a graph whose highest node number is far above its count of nodes.

use girl::{Graph, girl, query};

#[test]
fn joins_work_among_the_gaps_that_removal_leaves() -> girl::Result<()> {
    let mut g = Graph::new();
    girl! { g; DEFINE knows; }
    let all = g.define_all((0..200).map(|n| n.to_string()))?;
    let clique = &all[180..];
    g.retain_nodes(|_, node| node == knows || clique.contains(&node))?;
    g.append_all(
        clique
            .iter()
            .flat_map(|&a| clique.iter().map(move |&b| (a, knows, b))),
    )?;

    // Both kinds of join mark nodes in an array by their numbers, and counting has its own path.
    let triangles = || query!(g; ?a knows ?b, ?b knows ?c, ?a knows ?c);
    let two_steps = || query!(g; ?a knows ?_b, ?_b knows ?c);
    assert_eq!(
        [triangles().count(), Vec::from_iter(triangles()).len()],
        [8000; 2]
    );
    assert_eq!(
        [two_steps().count(), Vec::from_iter(two_steps()).len()],
        [400; 2]
    );
    Ok(())
}
