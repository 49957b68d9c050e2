//! The library, used as a user uses it.

mod patterns;
