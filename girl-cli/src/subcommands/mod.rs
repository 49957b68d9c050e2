//! One file for each subcommand. Each has `Arguments`, whose doc comment is its help, and `run`.

mod check;
mod completions;
mod run;

#[derive(clap::Subcommand)]
pub enum Subcommand {
    Run(run::Arguments),
    Check(check::Arguments),
    Completions(completions::Arguments),
}

impl Subcommand {
    pub fn run(self) -> anyhow::Result<()> {
        match self {
            Self::Run(arguments) => run::run(&arguments),
            Self::Check(arguments) => check::run(&arguments),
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
