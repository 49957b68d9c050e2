//! `girl port`

use std::path::{Path, PathBuf};

use anyhow::{Context, Result, bail};

use crate::exit::tell;

const EXAMPLES: &str = "\
Examples:
  girl port payroll.for --out payroll
  girl port payroll.for --out payroll --girl-path ~/src/girl";

/// Port a 1973 GIRL/FORTRAN deck, or plain FORTRAN 66, to a Cargo project
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Arguments {
    /// The deck: one card to a line
    deck: PathBuf,
    /// The folder for the project; no file in it is overwritten
    #[arg(long, value_name = "DIR")]
    out: PathBuf,
    /// A checkout of GIRL for the project to use [default: the one that this command was built from, if it is
    /// still there, or else the crates by version]
    #[arg(long, value_name = "PATH")]
    girl_path: Option<PathBuf>,
}

pub fn run(arguments: &Arguments) -> Result<()> {
    let deck = arguments.deck.display();
    let cards = std::fs::read(&arguments.deck).with_context(|| format!("cannot read {deck}"))?;
    let name = arguments
        .deck
        .file_name()
        .unwrap_or_default()
        .to_string_lossy();
    let port = match girl_fortran::port(&name, &cards) {
        Ok(port) => port,
        Err(refusal) => {
            for reason in &refusal.reasons {
                tell(format_args!("error: {deck}: {reason}"));
            }
            bail!("{deck} was not ported, and nothing was written");
        }
    };
    for note in port.notes() {
        tell(format_args!("note: {deck}: {note}"));
    }
    let own = Path::new(env!("CARGO_MANIFEST_DIR"))
        .parent()
        .filter(|it| it.join("girl-fortran-rt").is_dir());
    port.write(&arguments.out, arguments.girl_path.as_deref().or(own))?;
    tell(format_args!("ported {deck} to {}", arguments.out.display()));
    Ok(())
}
