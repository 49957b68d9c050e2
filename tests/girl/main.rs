//! The library, used as a user uses it.

mod language;
mod patterns;
