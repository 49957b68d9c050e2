//! The shortest way by air. The graph keeps the flights, and petgraph searches a view of them; see `planner.rs`.
//!
//! `cargo run --example routes [-- FROM TO]`. The defaults are `TOS` and `LIS`.

mod planner;
#[cfg(test)]
mod twin;

use std::process::ExitCode;

use planner::Planner;

/// Two airports, roughly the kilometres flown between them, and a made-up airline. Each flight goes both ways.
type Flight<'a> = (&'a str, &'a str, u32, &'a str);

const FLIGHTS: &[Flight] = &[
    ("TOS", "OSL", 1190, "Coastal"),
    ("TOS", "OSL", 1120, "Polar"),
    ("TOS", "HEL", 1080, "Polar"),
    ("OSL", "CPH", 520, "Coastal"),
    ("OSL", "LHR", 1210, "Coastal"),
    ("HEL", "CPH", 890, "Polar"),
    ("HEL", "LIS", 3360, "Meridian"),
    ("CPH", "MAD", 2060, "Meridian"),
    ("LHR", "LIS", 1560, "Meridian"),
    ("MAD", "LIS", 510, "Meridian"),
    ("AKL", "WLG", 480, "Southern"),
];

fn directions(from: &str, to: &str) -> girl::Result<String> {
    let (length, mut lines) = Planner::new(FLIGHTS)?.shortest(from, to)?;
    lines.push(format!("{length} km"));
    Ok(lines.join("\n"))
}

fn main() -> ExitCode {
    let answer = match &Vec::from_iter(std::env::args().skip(1))[..] {
        [] => directions("TOS", "LIS"),
        [from, to] => directions(from, to),
        _ => {
            eprintln!("usage: routes [FROM TO]");
            return ExitCode::from(2);
        }
    };
    match answer {
        Ok(directions) => {
            println!("{directions}");
            ExitCode::SUCCESS
        }
        Err(error) => {
            eprintln!("error: {error}");
            ExitCode::FAILURE
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn gives_the_way_or_says_why_there_is_none() {
        let by_london = "TOS - OSL by Polar\nOSL - LHR by Coastal\nLHR - LIS by Meridian\n3890 km";
        for (from, to, answer) in [
            ("TOS", "LIS", Ok(by_london)),
            ("LIS", "HEL", Ok("LIS - HEL by Meridian\n3360 km")),
            ("OSL", "OSL", Ok("0 km")),
            ("OSL", "AKL", Err("no flights join OSL to AKL")),
            ("OSL", "km", Err("there is no airport `km`")),
        ] {
            let given = directions(from, to).map_err(|error| error.to_string());
            assert_eq!(given.as_deref().map_err(String::as_str), answer);
        }
    }

    #[test]
    fn agrees_with_its_twin_on_a_random_map() {
        let codes = Vec::from_iter((0..20).map(|n| format!("P{n}")));
        let mut random = fastrand::Rng::with_seed(1973);
        // No two sets of powers of two have one sum, so each shortest way is the only one.
        let flights = Vec::from_iter((0..30).map(|n| {
            let [from, to, airline] = [(); 3].map(|()| codes[random.usize(..20)].as_str());
            (from, to, 1 << n, airline)
        }));
        let (planner, twin) = (
            Planner::new(&flights).unwrap(),
            twin::Planner::new(&flights),
        );
        for from in &codes {
            for to in &codes {
                let expected = twin.shortest(from, to).map(|(km, legs)| (km.into(), legs));
                assert_eq!(
                    planner.shortest(from, to).map_err(|it| it.to_string()),
                    expected
                );
            }
        }
    }
}
