//! Flights as edges with attributes, and the shortest way along them.

use girl::{Error, Graph, Result, girl, query};
use petgraph::algo::astar;

use crate::Flight;

pub struct Planner(Graph);

impl Planner {
    pub fn new(flights: &[Flight]) -> Result<Self> {
        let mut g = Graph::new();
        girl! { strict g; DEFINE flies_to, km, airline; }
        for (from, to, length, carrier) in flights {
            let (a, b) = (g.define(from)?, g.define(to)?);
            girl! { strict g; a flies_to b WITH (km length, airline carrier); }
            girl! { strict g; b flies_to a WITH (km length, airline carrier); }
        }
        Ok(Self(g))
    }

    /// The length of the shortest way, and its legs. Of two flights on one leg it takes the shorter.
    pub fn shortest(&self, from: &str, to: &str) -> Result<(f64, Vec<String>)> {
        let g = &self.0;
        girl! { strict g; USE flies_to, km, airline; }
        let map = g.view(flies_to).weighted(km)?;
        let airport = |code| {
            let found = g.node(code).and_then(|node| map.index(node));
            found.ok_or_else(|| Error::other(format!("there is no airport `{code}`")))
        };
        let (start, goal) = (airport(from)?, airport(to)?);
        let (length, stops) = astar(&map, start, |at| at == goal, |it| *it.weight(), |_| 0.0)
            .ok_or_else(|| Error::other(format!("no flights join {from} to {to}")))?;
        let legs = stops.windows(2).filter_map(|leg| {
            let (a, b) = (map.value(leg[0]), map.value(leg[1]));
            let (_, by) = query!(g; a flies_to b WITH (km ?length, airline ?by)).min()?;
            Some(format!("{} - {} by {}", g.show(a), g.show(b), g.show(by)))
        });
        Ok((length, legs.collect()))
    }
}
