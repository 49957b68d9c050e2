//! The compiler alone. What statements mean is tested through the macros, at the workspace's root.

mod flow;
mod grammar;
mod robustness;
