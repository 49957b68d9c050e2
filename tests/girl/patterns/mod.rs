//! `query!`, semantic nets and `pirl!`.

mod attributes;
mod nets;
mod pirl;
mod queries;
mod refusals;
