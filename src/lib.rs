//! GIRL, the Graph Information Retrieval Language, embedded in Rust.
