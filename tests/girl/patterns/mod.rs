//! `query!`, semantic nets and `pirl!`.

mod nets;
mod pirl;
mod queries;
mod refusals;
