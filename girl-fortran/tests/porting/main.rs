//! Ports decks, and builds and runs what comes out.

mod built;
mod cards;
mod random;
mod refusals;
mod workshop;
