//! Writes the pages' whole programs and `.grs` blocks, and the card's rows, as Rust for `src/main.rs`.

mod card;
#[path = "../src/page.rs"]
mod page;

use std::path::PathBuf;

fn main() {
    println!("cargo::rerun-if-changed=../../README.md");
    println!("cargo::rerun-if-changed=../../docs");
    let pages = page::pages();
    let (mut modules, mut programs) = (String::new(), String::new());
    for (number, block) in pages.iter().flat_map(page::Page::programs).enumerate() {
        let (place, code) = (&block.place, &block.code);
        modules += &format!(
            "// {place}\nmod program_{number} {{\n{code}\
             pub fn run() -> std::process::ExitCode {{ crate::run(main) }}\n}}\n"
        );
        programs += &format!("({place:?}, program_{number}::run),");
    }
    let grs_blocks = pages.iter().flat_map(|page| page.blocks_of("grs"));
    for (number, block) in grs_blocks.enumerate() {
        let place = &block.place;
        let code = girl_build::Options::new()
            .expand(&block.code)
            .unwrap_or_else(|error| panic!("{place}: {error}"));
        modules += &format!(
            "// {place}\n#[expect(dead_code)]\nmod grs_{number} {{\nuse girl::{{Graph, Value}};\n{code}}}\n"
        );
    }
    let card = pages.iter().find(|page| page.path == "docs/card.md");
    let out = PathBuf::from(std::env::var_os("OUT_DIR").unwrap());
    let blocks = format!("{modules}const PROGRAMS: &[Program] = &[{programs}];\n");
    std::fs::write(out.join("blocks.rs"), blocks).unwrap();
    std::fs::write(out.join("card.rs"), card::tests(card.unwrap())).unwrap();
}
