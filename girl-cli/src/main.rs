//! The `girl` command.

#[cfg(test)]
mod documented_calls;
mod exit;
mod location;
mod progress;
mod script;
mod secrets;
mod shell;
mod source;
mod subcommands;

use std::process::ExitCode;

use clap::Parser;

const EXAMPLES: &str = "\
Examples:
  girl run family.girl              run a script
  girl shell --graph family.girs    try statements on a saved graph
  girl check family.girl            find its mistakes without running it
  girl help run                     more about one command

A graph is NAME.girs (a snapshot, worked on in memory), NAME.redb (on disk), or a URL such as
redis://localhost?graph=family or redis+cluster://host:7000. GIRL_REDIS_PASSWORD may hold its password.

Exit status: 0 for success, 1 for bad input or a fault, 2 for a wrong call.";

/// GIRL, the Graph Information Retrieval Language: scripts, a shell, and tools for graph files
#[derive(Parser)]
#[command(name = "girl", version, after_help = EXAMPLES)]
struct Arguments {
    #[command(subcommand)]
    subcommand: subcommands::Subcommand,
}

fn main() -> ExitCode {
    exit::code(match Arguments::try_parse() {
        Ok(arguments) => arguments.subcommand.run(),
        Err(wrong_call) if wrong_call.use_stderr() => Err(wrong_call.into()),
        Err(help) => help.exit(),
    })
}
