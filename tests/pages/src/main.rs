//! Runs the program that stands at a place in the pages, such as `README.md:7`.

#[cfg(test)]
mod card;

use std::process::{ExitCode, Termination};

type Program = (&'static str, fn() -> ExitCode);

include!(concat!(env!("OUT_DIR"), "/blocks.rs"));

fn run<T: Termination>(main: fn() -> T) -> ExitCode {
    main().report()
}

fn main() -> ExitCode {
    let asked = std::env::args().nth(1).expect("a place in the pages");
    let program = PROGRAMS.iter().find(|(place, _)| *place == asked);
    program.expect("a program stands there").1()
}
