//! `girl check`

use std::path::{Path, PathBuf};

use girl_runtime::Memory;

use crate::exit::{self, Reported};
use crate::script::Program;
use crate::source::Source;

const EXAMPLES: &str = "\
Examples:
  girl check family.girl
  girl check scripts/*.girl src/*.grs";

/// Find the mistakes in scripts and .grs files without running them
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Arguments {
    /// The files, or - for a script on standard input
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
    if file
        .extension()
        .is_some_and(|it| it.eq_ignore_ascii_case("grs"))
    {
        girl_build::Options::new()
            .expand(&source.text)
            .map_err(|error| source.report(error.diagnostics()))?;
    } else {
        Program::<Memory>::read(&source.text, 0).map_err(|errors| source.report(&errors))?;
    }
    Ok(())
}
