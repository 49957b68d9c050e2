//! A program's own data in the graph, and algorithms on it.

mod algorithms;
mod equality;
mod records;
mod removal;
mod typed;
