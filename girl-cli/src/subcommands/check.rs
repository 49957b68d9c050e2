//! `girl check`

use std::path::{Path, PathBuf};

use girl_runtime::Memory;

use crate::exit::{self, Reported};
use crate::script::Program;
use crate::source::Source;

const EXAMPLES: &str = "\
Examples:
  girl check family.girl
  girl check scripts/*.girl";

/// Find the mistakes in scripts without running them
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Arguments {
    /// The scripts, or - for standard input
    #[arg(required = true, value_name = "FILE")]
    files: Vec<PathBuf>,
}

pub fn run(arguments: &Arguments) -> anyhow::Result<()> {
    let mut outcome = Ok(());
    for error in arguments.files.iter().filter_map(|file| check(file).err()) {
        exit::show(&error);
        outcome = Err(Reported.into());
    }
    outcome
}

fn check(file: &Path) -> anyhow::Result<()> {
    let source = Source::read(file)?;
    Program::<Memory>::read(&source.text, 0).map_err(|errors| source.report(&errors))?;
    Ok(())
}
