//! Preprocessed programs: the tests of `host.grs`, and random ones for the command's tests to compare with.

#[cfg(not(test))]
#[allow(
    nonstandard_style,
    unused,
    clippy::all,
    reason = "the programs are random"
)]
mod random;

#[cfg(not(test))]
pub use random::{Turn, session};

#[cfg(test)]
#[deny(warnings, clippy::pedantic)]
mod host {
    include!(concat!(env!("OUT_DIR"), "/src/host.rs"));
}

#[cfg(test)]
#[deny(warnings, clippy::pedantic)]
mod pirl {
    include!(concat!(env!("OUT_DIR"), "/src/pirl.rs"));
}
