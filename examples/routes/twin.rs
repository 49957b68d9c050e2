//! `planner.rs` with petgraph alone, for the tests to compare.

use std::collections::HashMap;

use petgraph::algo::astar;
use petgraph::graph::{NodeIndex, UnGraph};

use crate::Flight;

pub struct Planner<'f> {
    map: UnGraph<&'f str, (u32, &'f str)>,
    airports: HashMap<&'f str, NodeIndex>,
}

impl<'f> Planner<'f> {
    pub fn new(flights: &[Flight<'f>]) -> Self {
        let (mut map, mut airports) = (UnGraph::default(), HashMap::new());
        for &(from, to, length, carrier) in flights {
            let [a, b] =
                [from, to].map(|it| *airports.entry(it).or_insert_with(|| map.add_node(it)));
            map.add_edge(a, b, (length, carrier));
        }
        Self { map, airports }
    }

    pub fn shortest(&self, from: &str, to: &str) -> Result<(u32, Vec<String>), String> {
        let map = &self.map;
        let airport = |code| {
            let found = self.airports.get(code).copied();
            found.ok_or_else(|| format!("there is no airport `{code}`"))
        };
        let (start, goal) = (airport(from)?, airport(to)?);
        let (length, stops) = astar(map, start, |at| at == goal, |it| it.weight().0, |_| 0)
            .ok_or_else(|| format!("no flights join {from} to {to}"))?;
        let legs = stops.windows(2).filter_map(|leg| {
            let flights = map.edges_connecting(leg[0], leg[1]);
            let (_, by) = flights.map(|it| it.weight()).min()?;
            Some(format!("{} - {} by {by}", map[leg[0]], map[leg[1]]))
        });
        Ok((length, legs.collect()))
    }
}
