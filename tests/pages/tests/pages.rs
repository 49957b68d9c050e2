//! No code block of the pages goes unchecked, and no link leads nowhere.

use std::fs;
use std::path::Path;
use std::process::Command;

use girl_pages::{Block, Page, checkout, pages};

fn file(path: &str) -> String {
    fs::read_to_string(checkout().join(path)).unwrap()
}

/// Whether some test compiles, runs or parses this block, and compares any output that the page shows.
fn is_checked(page: &Page, block: &Block) -> bool {
    let is_first = page.blocks_of(&block.kind).next().unwrap().place == block.place;
    match (block.kind.as_str(), page.path.as_str()) {
        // `programs_print_what_their_pages_say`, and girl-cli's `pages::scripts_print_what_their_pages_say`.
        ("rust", _) if block.output.is_some() => true,
        ("girl", _) => true,
        _ if block.output.is_some() => false,
        // The build script compiles them.
        ("grs", _) => true,
        // girl-cli's `pages`, and for `sh` the test in its `main.rs`.
        ("console" | "csv" | "sh", _) => true,
        // girl-fortran's `the_manual_shows_the_port_of_its_deck`.
        ("fortran" | "rust", "docs/porting.md") => is_first,
        // The lines of a crate that the workspace builds.
        ("rust", "docs/preprocessor.md") => block.file.as_ref().is_some_and(|name| {
            file(&format!("examples/preprocessed/{name}")).contains(&block.code)
        }),
        // Doctests.
        ("rust" | "rust,no_run", path) => {
            file("src/lib.rs").contains(&format!("#[doc = include_str!(\"../{path}\")]"))
        }
        // A picture in characters, with nothing to run.
        ("text", "docs/architecture.md") => is_first,
        // A file that a session reads.
        ("text", _) => block.file.as_ref().is_some_and(|name| {
            (page.blocks_of("console")).any(|session| session.code.contains(name))
        }),
        _ => false,
    }
}

fn unchecked_blocks(page: &Page) -> Vec<&str> {
    let blocks = page.blocks.iter().filter(|block| !is_checked(page, block));
    blocks.map(|block| block.place.as_str()).collect()
}

fn broken_links(page: &Page) -> Vec<&str> {
    let folder = Path::new(&page.path).parent().unwrap();
    let leads_somewhere = |link: &str| match link.split_once('#') {
        _ if link.starts_with("https://") => true,
        None => checkout().join(folder).join(link).exists(),
        Some(("", anchor)) => page.anchors.iter().any(|it| it == anchor),
        Some((path, anchor)) => fs::read_to_string(checkout().join(folder).join(path))
            .is_ok_and(|text| Page::new(path, &text).anchors.iter().any(|it| it == anchor)),
    };
    let links = page.links.iter().map(String::as_str);
    links.filter(|link| !leads_somewhere(link)).collect()
}

#[test]
fn every_block_is_checked_and_every_link_leads_somewhere() {
    for page in pages() {
        assert_eq!(unchecked_blocks(&page), [""; 0], "see `is_checked`");
        assert_eq!(broken_links(&page), [""; 0], "in {}", page.path);
    }
}

#[test]
fn a_stray_block_and_a_broken_link_are_noticed() {
    let page = Page::new(
        "docs/new.md",
        "# A `b`\n```rust\n```\n```python\n```\n```sh\n```\n```output\n```\n\n    indented\n\n\
         [.](#a-b) [.](#b) [.](card.md) [.](gone.md) [.](../README.md#limits) ![.](card.md#gone)",
    );
    let places = [2, 4, 6, 11].map(|line| format!("docs/new.md:{line}"));
    assert_eq!(unchecked_blocks(&page), places);
    assert_eq!(broken_links(&page), ["#b", "gone.md", "card.md#gone"]);
}

#[test]
fn the_readme_links_to_every_page() {
    let readme = Page::new("README.md", &file("README.md"));
    for page in pages().iter().filter(|page| page.path != readme.path) {
        assert!(readme.links.contains(&page.path), "{}", page.path);
    }
}

#[test]
fn programs_print_what_their_pages_say() {
    for page in pages() {
        // A page's later programs read what its earlier ones saved.
        let folder = tempfile::tempdir().unwrap();
        for program in page.programs() {
            let ran = Command::new(env!("CARGO_BIN_EXE_page-programs"))
                .arg(&program.place)
                .current_dir(&folder)
                .output()
                .unwrap();
            assert!(ran.status.success(), "{}: {ran:?}", program.place);
            let printed = String::from_utf8(ran.stdout).ok();
            assert_eq!(printed, program.output, "{}", program.place);
        }
    }
}
