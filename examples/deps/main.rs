//! Loads a `Cargo.lock`, and answers in what order its crates build, why one of them is there, and what needs it.
//!
//! `cargo run --example deps [-- [CRATE] [PATH/Cargo.lock]]`. The defaults are `pest` and this project's own file.

mod lockfile;
mod questions;
#[cfg(test)]
mod twin;

use std::fmt::Write;
use std::process::ExitCode;

use questions::Build;

const OWN_LOCKFILE: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/Cargo.lock");

fn sorted(labels: impl Iterator<Item = String>) -> Vec<String> {
    Vec::from_iter(std::collections::BTreeSet::from_iter(labels))
}

fn report(lockfile: &str, name: Option<&str>) -> Result<String, Box<dyn std::error::Error>> {
    let build = Build::new(&lockfile::read(lockfile)?)?;
    let ((rounds, stuck), mut report) = (build.order()?, String::from("Build order:\n"));
    for (round, number) in rounds.iter().zip(1..) {
        writeln!(report, "{number:>3}. {}", round.join(", "))?;
    }
    if !stuck.is_empty() {
        writeln!(
            report,
            "In or behind a cycle, which dev-dependencies can make: {}",
            stuck.join(", ")
        )?;
    }
    if let Some(name) = name {
        let mut chains = build.why(name);
        chains.sort_by_key(|chain| chain.last().copied());
        if chains.is_empty() {
            return Err(
                format!("it has no crate called `{name}` that a local package needs").into(),
            );
        }
        writeln!(report, "\nWhy {name} is in the build:")?;
        for chain in chains {
            writeln!(report, "  {}", chain.join(" -> "))?;
        }
        let affected = build.affected_by(name);
        if !affected.is_empty() {
            writeln!(report, "\nA change to it rebuilds: {}", affected.join(", "))?;
        }
    }
    Ok(report)
}

fn main() -> ExitCode {
    let (paths, names): (Vec<String>, Vec<String>) = std::env::args()
        .skip(1)
        .partition(|word| word.contains(['.', '/']));
    if paths.len() > 1 || names.len() > 1 || names.iter().any(|name| name.starts_with('-')) {
        eprintln!("usage: deps [CRATE] [PATH/Cargo.lock]");
        return ExitCode::from(2);
    }
    let path = paths.first().map_or(OWN_LOCKFILE, String::as_str);
    let name = names
        .first()
        .map(String::as_str)
        .or(paths.is_empty().then_some("pest"));
    match std::fs::read_to_string(path)
        .map_err(Into::into)
        .and_then(|text| report(&text, name))
    {
        Ok(report) => {
            // A reader that stops early, such as `head`, is no error.
            let _ = std::io::Write::write_all(&mut std::io::stdout(), report.as_bytes());
            ExitCode::SUCCESS
        }
        Err(error) => {
            eprintln!("error: {path}: {error}");
            ExitCode::FAILURE
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    const SMALL: &str = r#"package = [
        { name = "app", version = "1.0.0", dependencies = ["cli", "log 2.0.0"] },
        { name = "cli", version = "1.0.0", source = "r", dependencies = ["term", "log 2.0.0"] },
        { name = "term", version = "1.0.0", source = "r", dependencies = ["log 1.0.0 (r)"] },
        { name = "log", version = "1.0.0", source = "r" },
        { name = "log", version = "2.0.0", source = "r" },
        { name = "ping", version = "1.0.0", dependencies = ["pong"] },
        { name = "pong", version = "1.0.0", dependencies = ["ping"] },
    ]"#;

    #[test]
    fn answers_for_each_version_and_reports_a_cycle() {
        let expected = "Build order:
  1. log 1.0.0, log 2.0.0
  2. term 1.0.0
  3. cli 1.0.0
  4. app 1.0.0
In or behind a cycle, which dev-dependencies can make: ping 1.0.0, pong 1.0.0

Why log is in the build:
  app 1.0.0 -> cli 1.0.0 -> term 1.0.0 -> log 1.0.0
  app 1.0.0 -> log 2.0.0

A change to it rebuilds: app 1.0.0, cli 1.0.0, term 1.0.0
";
        assert_eq!(report(SMALL, Some("log")).unwrap(), expected);
    }

    #[test]
    fn names_what_is_missing() {
        assert!(
            report(SMALL, Some("tokio"))
                .unwrap_err()
                .to_string()
                .contains("`tokio`")
        );
        assert!(
            report(&SMALL.replace("\"cli\", \"log", "\"gui\", \"log"), None)
                .unwrap_err()
                .to_string()
                .contains("gui")
        );
    }

    #[test]
    fn agrees_with_its_twin() {
        let lone = r#"package = [{ name = "app", version = "1.0.0" }]"#;
        for text in [SMALL, lone, &std::fs::read_to_string(OWN_LOCKFILE).unwrap()] {
            let packages = lockfile::read(text).unwrap();
            let (build, twin) = (Build::new(&packages).unwrap(), twin::Build::new(&packages));
            assert_eq!(build.order().unwrap(), twin.order());
            // Of two chains that are equally short, either may be chosen.
            let lengths = |chains: Vec<Vec<&str>>| {
                sorted(
                    chains
                        .iter()
                        .map(|it| format!("{:?} {}", it.last(), it.len())),
                )
            };
            for lockfile::Package { name, .. } in &packages {
                assert_eq!(lengths(build.why(name)), lengths(twin.why(name)));
                assert_eq!(build.affected_by(name), twin.affected_by(name));
            }
        }
    }

    #[test]
    fn explains_its_own_lockfile() {
        let report = report(
            &std::fs::read_to_string(OWN_LOCKFILE).unwrap(),
            Some("pest"),
        )
        .unwrap();
        assert!(
            report.contains("girl-compiler 0.1.0 -> pest 2."),
            "{report}"
        );
    }
}
