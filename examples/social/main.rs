//! A social network, with records, a transaction, removal and a join; see `network.rs`.
//!
//! `cargo run --example social`

mod network;
#[cfg(test)]
mod twin;

use network::Network;
use serde::{Deserialize, Serialize};

#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
struct Profile {
    name: String,
    city: String,
    interests: Vec<String>,
}

fn profile(name: &str, city: &str, interests: &str) -> Profile {
    Profile {
        name: name.into(),
        city: city.into(),
        interests: interests.split_whitespace().map(String::from).collect(),
    }
}

fn story() -> girl::Result<Vec<String>> {
    let (mut network, mut lines) = (Network::default(), Vec::new());
    network.join("ann", &profile("Ann", "Oslo", "chess"))?;
    network.join("bo", &profile("Bo", "Voss", ""))?;
    network.join("cy", &profile("Cy", "Oslo", "skiing chess"))?;
    network.join("di", &profile("Di", "Oslo", "jazz"))?;
    network.follow("ann", &["bo"])?;
    network.follow("bo", &["ann", "cy", "di"])?;
    network.block("di", "ann")?;
    if let Err(error) = network.follow("ann", &["cy", "di"]) {
        lines.push(format!("Ann follows nobody new: {error}"));
    }
    for Profile {
        name, interests, ..
    } in network.suggestions("ann")?
    {
        lines.push(format!("Ann may like {name}: {}", interests.join(", ")));
    }
    network.leave("bo")?;
    let left = network.suggestions("ann")?.len();
    lines.push(format!("Without Bo, she has {left} suggestions"));
    Ok(lines)
}

fn main() -> girl::Result<()> {
    println!("{}", story()?.join("\n"));
    Ok(())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_refused_batch_changes_nothing_and_leaving_cuts_every_tie() {
        let expected = [
            "Ann follows nobody new: di has blocked ann",
            "Ann may like Cy: skiing, chess",
            "Without Bo, she has 0 suggestions",
        ];
        assert_eq!(story().unwrap(), expected);
    }

    #[test]
    fn agrees_with_its_twin_on_a_random_history() {
        const HANDLES: [&str; 8] = ["a", "b", "c", "d", "e", "f", "follows", "city"];
        let (mut ours, mut twin) = (Network::default(), twin::Network::default());
        let (mut random, mut suggested) = (fastrand::Rng::with_seed(1973), 0);
        let text = |error: girl::Error| error.to_string();
        for step in 0..2000 {
            let [me, a, b] = [(); 3].map(|()| HANDLES[random.usize(..HANDLES.len())]);
            match random.u8(..10) {
                0..3 => {
                    let city = ["Oslo", "Voss"][random.usize(..2)];
                    let profile = profile(&format!("{me}{step}"), city, a);
                    ours.join(me, &profile).unwrap();
                    twin.join(me, &profile);
                }
                3 => assert_eq!(ours.leave(me).map_err(text), twin.leave(me)),
                4 => assert_eq!(ours.block(me, a).map_err(text), twin.block(me, a)),
                _ => assert_eq!(
                    ours.follow(me, &[a, b]).map_err(text),
                    twin.follow(me, &[a, b])
                ),
            }
            let expected = twin.suggestions(a);
            suggested += expected.iter().flatten().count();
            assert_eq!(ours.suggestions(a).map_err(text), expected);
        }
        assert!(suggested > 100, "{suggested}");
    }
}
