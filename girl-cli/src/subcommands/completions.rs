//! `girl completions`

use std::io::Write;

use clap::CommandFactory;

const EXAMPLES: &str = "\
Examples:
  source <(girl completions bash)
  girl completions zsh > ~/.zfunc/_girl
  girl completions fish > ~/.config/fish/completions/girl.fish";

/// Print the script that lets your shell complete this command's words
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Arguments {
    /// The shell that will read it
    shell: clap_complete::Shell,
}

pub fn run(arguments: &Arguments) -> anyhow::Result<()> {
    // Through a buffer, because `generate` panics when a write fails.
    let mut script = Vec::new();
    clap_complete::generate(
        arguments.shell,
        &mut crate::Arguments::command(),
        "girl",
        &mut script,
    );
    Ok(std::io::stdout().write_all(&script)?)
}
