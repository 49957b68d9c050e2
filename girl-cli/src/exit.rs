//! How a subcommand's result becomes a message and an exit code.

use std::io::{self, Write};
use std::process::ExitCode;
use std::{error, fmt};

use crate::secrets;

/// An error whose message is on standard error already. Exits with 1.
#[derive(Debug)]
pub struct Reported;

impl fmt::Display for Reported {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("stopped by the errors above")
    }
}

impl error::Error for Reported {}

/// Writes a line to standard error. Unlike `eprintln!`, it does not panic when that is closed.
pub fn tell(message: impl fmt::Display) {
    let _ = writeln!(
        anstream::stderr(),
        "{}",
        secrets::hidden(message.to_string())
    );
}

/// Writes an error and its causes to standard error, unless it is there already.
pub fn show(error: &anyhow::Error) {
    if !error.is::<Reported>() {
        tell(format_args!("error: {error:#}"));
    }
}

pub fn is_closed_pipe(error: &anyhow::Error) -> bool {
    let mut io_errors = error
        .chain()
        .filter_map(|it| it.downcast_ref::<io::Error>());
    io_errors.any(|it| it.kind() == io::ErrorKind::BrokenPipe)
}

/// An error for arguments that clap accepts one by one, but that do not go together.
pub fn wrong_call(message: impl fmt::Display) -> anyhow::Error {
    clap::Error::raw(clap::error::ErrorKind::ArgumentConflict, message).into()
}

/// A [`clap::Error`] is a wrong call and gives 2. A closed pipe ends quietly with 0. Any other error gives 1.
pub fn code(result: anyhow::Result<()>) -> ExitCode {
    let Err(error) = result else {
        return ExitCode::SUCCESS;
    };
    if is_closed_pipe(&error) {
        return ExitCode::SUCCESS;
    }
    if let Some(wrong_call) = error.downcast_ref::<clap::Error>() {
        tell(wrong_call.render().ansi().to_string().trim_end());
        return ExitCode::from(2);
    }
    show(&error);
    ExitCode::FAILURE
}
