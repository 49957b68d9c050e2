//! Turns each `.grs` file under `src` into Rust.

fn main() {
    girl_build::preprocess("src");
}
