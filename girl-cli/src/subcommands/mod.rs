//! One file for each subcommand. Each has `Arguments`, whose doc comment is its help, and `run`.

mod check;
mod completions;
mod convert;
mod draw;
mod expand;
mod export;
mod import;
mod port;
mod run;
mod shell;
mod stats;
mod verify;

#[derive(clap::Subcommand)]
pub enum Subcommand {
    Run(run::Arguments),
    Shell(shell::Arguments),
    Check(check::Arguments),
    Import(import::Arguments),
    Export(export::Arguments),
    Draw(draw::Arguments),
    Stats(stats::Arguments),
    Verify(verify::Arguments),
    Convert(convert::Arguments),
    Port(port::Arguments),
    Expand(expand::Arguments),
    Completions(completions::Arguments),
}

impl Subcommand {
    pub fn run(self) -> anyhow::Result<()> {
        match self {
            Self::Run(arguments) => run::run(&arguments),
            Self::Shell(arguments) => shell::run(&arguments),
            Self::Check(arguments) => check::run(&arguments),
            Self::Import(arguments) => import::run(&arguments),
            Self::Export(arguments) => export::run(&arguments),
            Self::Draw(arguments) => draw::run(&arguments),
            Self::Stats(arguments) => stats::run(&arguments),
            Self::Verify(arguments) => verify::run(&arguments),
            Self::Convert(arguments) => convert::run(&arguments),
            Self::Port(arguments) => port::run(&arguments),
            Self::Expand(arguments) => expand::run(&arguments),
            Self::Completions(arguments) => completions::run(&arguments),
        }
    }
}

/// The values of `--layout`.
#[derive(Clone, Copy, clap::ValueEnum)]
pub enum Layout {
    /// The smallest
    Packed,
    /// The fastest
    Unpacked,
}

impl From<Layout> for girl_runtime::Layout {
    fn from(layout: Layout) -> Self {
        match layout {
            Layout::Packed => Self::Packed,
            Layout::Unpacked => Self::Unpacked,
        }
    }
}
