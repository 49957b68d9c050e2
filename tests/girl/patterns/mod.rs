//! `query!`, semantic nets and `pirl!`.

mod brute_force;
mod nets;
mod pirl;
mod queries;
mod refusals;
