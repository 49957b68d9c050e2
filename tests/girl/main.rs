//! The library, used as a user uses it.

mod data;
mod language;
mod patterns;
