//! The shortest way by air, by Dijkstra's method: GIRL keeps the map and the way back, and Rust keeps the queue.
//!
//! `cargo run --example routes [-- FROM TO]`. The defaults are `TOS` and `LIS`.

use std::cmp::Reverse;
use std::collections::BinaryHeap;
use std::process::ExitCode;

use girl::{Graph, Value, girl};

/// Two airports, and roughly the kilometres between them. Each flight goes both ways.
type Flight<'a> = (&'a str, &'a str, i64);

const FLIGHTS: &[Flight] = &[
    ("TOS", "OSL", 1120),
    ("TOS", "HEL", 1080),
    ("OSL", "CPH", 520),
    ("OSL", "LHR", 1210),
    ("HEL", "CPH", 890),
    ("HEL", "LIS", 3360),
    ("CPH", "MAD", 2060),
    ("LHR", "LIS", 1560),
    ("MAD", "LIS", 510),
    ("AKL", "WLG", 480),
];

/// An airport's `flies_to` and `km` lists run side by side.
fn map(flights: &[Flight]) -> girl::Result<Graph> {
    let mut g = Graph::new();
    girl! { g; DEFINE flies_to, km; }
    for (a, b, length) in flights {
        let (a, b) = (g.define(a)?, g.define(b)?);
        girl! { g;
            a (flies_to b, km length);
            b (flies_to a, km length);
        }
    }
    Ok(g)
}

/// The length of the shortest way, and its airports in order.
fn shortest(g: &mut Graph, from: Value, to: Value) -> Option<(i64, Vec<Value>)> {
    // The way back hangs on a new link, so that no search sees the marks of an earlier one.
    let reached_from;
    girl! { g; DEFINE flies_to, km; $ 'reached_from; }
    let mut queue = BinaryHeap::from([Reverse((0, from, from))]);
    while let Some(Reverse((so_far, here, last))) = queue.pop() {
        girl! { g; here+reached_from / /continue; here reached_from last; }
        if here == to {
            let back = |at: &Value| girl!(g; at != from ? +reached_from);
            let mut stops: Vec<Value> = std::iter::successors(Some(to), back).collect();
            stops.reverse();
            return Some((so_far, stops));
        }
        for (next, length) in g.list(here, flies_to).zip(g.list(here, km)) {
            queue.push(Reverse((so_far + length.as_int()?, next, here)));
        }
    }
    None
}

fn directions(g: &mut Graph, from: &str, to: &str) -> Result<String, String> {
    girl! { g; DEFINE flies_to; }
    let airport = |code: &str| {
        g.node(code)
            .filter(|&node| girl!(g; node+flies_to).is_some())
            .ok_or_else(|| format!("there is no airport `{code}`"))
    };
    let (start, goal) = (airport(from)?, airport(to)?);
    let (length, stops) =
        shortest(g, start, goal).ok_or_else(|| format!("no flights join {from} to {to}"))?;
    let codes: Vec<&str> = stops.iter().filter_map(|&stop| g.name(stop)).collect();
    Ok(format!("{}: {length} km", codes.join(" - ")))
}

fn main() -> girl::Result<ExitCode> {
    let arguments: Vec<String> = std::env::args().skip(1).collect();
    let (from, to) = match &arguments[..] {
        [] => ("TOS", "LIS"),
        [from, to] => (from.as_str(), to.as_str()),
        _ => {
            eprintln!("usage: routes [FROM TO]");
            return Ok(ExitCode::from(2));
        }
    };
    Ok(match directions(&mut map(FLIGHTS)?, from, to) {
        Ok(directions) => {
            println!("{directions}");
            ExitCode::SUCCESS
        }
        Err(error) => {
            eprintln!("error: {error}");
            ExitCode::FAILURE
        }
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn gives_the_way_or_says_why_there_is_none() {
        let mut g = map(FLIGHTS).unwrap();
        for (from, to, answer) in [
            ("TOS", "LIS", Ok("TOS - OSL - LHR - LIS: 3890 km")),
            ("LIS", "HEL", Ok("LIS - HEL: 3360 km")),
            ("OSL", "OSL", Ok("OSL: 0 km")),
            ("OSL", "AKL", Err("no flights join OSL to AKL")),
            ("OSL", "km", Err("there is no airport `km`")),
        ] {
            let given = directions(&mut g, from, to);
            assert_eq!(given.as_deref().map_err(String::as_str), answer);
        }
    }

    #[test]
    fn agrees_with_floyd_and_warshall_on_a_random_map() {
        const AIRPORTS: usize = 20;
        let codes: Vec<String> = (0..AIRPORTS).map(|n| format!("P{n}")).collect();
        let mut random = fastrand::Rng::with_seed(1973);
        let mut best: [[_; AIRPORTS]; AIRPORTS] =
            std::array::from_fn(|a| std::array::from_fn(|b| (a == b).then_some(0)));
        let mut shorten = |a: usize, b: usize, length: i64| {
            best[a][b] = Some(best[a][b].map_or(length, |known: i64| known.min(length)));
        };
        let mut flights = Vec::new();
        for _ in 0..30 {
            let (a, b) = (random.usize(..AIRPORTS), random.usize(..AIRPORTS));
            let length = random.i64(1..1000);
            flights.push((codes[a].as_str(), codes[b].as_str(), length));
            shorten(a, b, length);
            shorten(b, a, length);
        }
        let pairs = || (0..AIRPORTS).flat_map(|a| (0..AIRPORTS).map(move |b| (a, b)));
        for via in 0..AIRPORTS {
            for (a, b) in pairs() {
                let through = best[a][via].zip(best[via][b]).map(|(x, y)| x + y);
                best[a][b] = best[a][b].into_iter().chain(through).min();
            }
        }
        let mut g = map(&flights).unwrap();
        for (a, b) in pairs() {
            let (from, to) = (g.define(&codes[a]).unwrap(), g.define(&codes[b]).unwrap());
            let found = shortest(&mut g, from, to).map(|(length, _)| length);
            assert_eq!(found, best[a][b], "P{a} to P{b}");
        }
    }
}
