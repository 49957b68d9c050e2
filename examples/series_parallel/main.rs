//! Recognises two-terminal series-parallel networks in PIRL: the problem that ends the 1971 paper.
//!
//! A network starts as `entry -> A -> exit`. It grows when a node becomes two in series, or two side by side with
//! the same neighbours. The recogniser undoes those steps for as long as it can, and looks at what is left.

#[cfg(test)]
mod plain;

use girl::{Graph, pirl};

/// Node 0 is the entry, and node 1 the exit.
type Edge = (usize, usize);

fn is_series_parallel(edges: &[Edge]) -> bool {
    let mut g = Graph::new();
    let mut node = |number: usize| g.define(number.to_string()).unwrap();
    let (entry, exit) = (node(0), node(1));
    let edges: Vec<_> = edges
        .iter()
        .map(|&(from, to)| (node(from), node(to)))
        .collect();
    let next = g.define("next").unwrap();
    for (from, to) in edges {
        g.append(from, next, to).unwrap();
    }

    let mut twin;
    pirl!(g;
        // Where v is all that follows u, and u all that leads to v, u takes v's place.
        series: EXIST 1 u, v <u != (entry, exit), u+next = v != (entry, exit, u)>
            AND NOT <u+next != v> AND NOT EXIST other <other+next = v, other != u>
            -> u next -[v+next], v-next / /series;

        // Where u and v have the same neighbours on both sides, v goes.
        EXIST 1 before, u, v <before+next = u != (entry, exit), before+next = v != (entry, exit, u)>
            AND [ALL x <u+next = x> <v+next = x>] AND [ALL x <v+next = x> <u+next = x>]
            AND [ALL x <x+next = u> <x+next = v>] AND [ALL x <x+next = v> <x+next = u>]
            /reduced -> v ('twin, -next);
        EXIST before <before+next = twin> -> before+next-.:twin / /series;

        reduced: EXIST only <entry+next = only != (entry, exit), only+next = exit>
            AND ALL u, v <u+next = v> [<u = entry, v = only> OR <u = only, v = exit>]
    )
    .is_some()
}

fn main() {
    let diamond = [(0, 2), (2, 3), (2, 4), (3, 5), (4, 5), (5, 1)];
    let bridge = [(0, 2), (0, 3), (2, 4), (3, 4), (3, 5), (4, 1), (5, 1)];
    println!("diamond: {}", is_series_parallel(&diamond));
    println!("bridge: {}", is_series_parallel(&bridge));
}

#[cfg(test)]
mod tests {
    use std::collections::BTreeSet;

    use fastrand::Rng;

    use super::{Edge, is_series_parallel, plain};

    fn grown(nodes: usize, random: &mut Rng) -> BTreeSet<Edge> {
        let mut edges = BTreeSet::from([(0, 2), (2, 1)]);
        for new in 3..nodes {
            let (old, in_series) = (random.usize(2..new), random.bool());
            for (from, to) in edges.clone() {
                if from == old {
                    edges.insert((new, to));
                    if in_series {
                        edges.remove(&(old, to));
                    }
                } else if to == old && !in_series {
                    edges.insert((from, new));
                }
            }
            edges.extend(in_series.then_some((old, new)));
        }
        edges
    }

    #[test]
    fn agrees_with_plain_rust_on_graphs_of_both_answers() {
        let (mut random, mut answers) = (Rng::with_seed(1971), [0, 0]);
        for _ in 0..400 {
            let nodes = random.usize(3..13);
            let mut edges = grown(nodes, &mut random);
            assert!(plain::is_series_parallel(&edges));
            for _ in 0..random.usize(..3) {
                let edge = if random.bool() {
                    (random.usize(..nodes), random.usize(..nodes))
                } else {
                    random
                        .choice(edges.iter().copied().collect::<Vec<_>>())
                        .unwrap()
                };
                if !edges.remove(&edge) {
                    edges.insert(edge);
                }
            }
            let (expected, mut shuffled) =
                (plain::is_series_parallel(&edges), Vec::from_iter(edges));
            random.shuffle(&mut shuffled);
            assert_eq!(is_series_parallel(&shuffled), expected, "{shuffled:?}");
            answers[usize::from(expected)] += 1;
        }
        assert!(answers.iter().all(|&count| count > 100), "{answers:?}");
    }
}
