//! The library, used as a user uses it.

mod compile_errors;
mod language;
mod patterns;
