//! Loads WordNet and walks the ancestors of every noun, in both layouts.
//!
//! `cargo run --release --example wordnet [FOLDER]`, with Debian's `wordnet-base` installed.

mod ancestors;
mod data;

use std::error::Error;
use std::path::PathBuf;
use std::process::ExitCode;
use std::time::Instant;

use ancestors::WordNet;
use girl::Layout;

fn run() -> Result<(), Box<dyn Error>> {
    let folder = std::env::args_os()
        .nth(1)
        .map_or_else(|| data::DEBIAN_FOLDER.into(), PathBuf::from);
    let synsets = data::read(&folder)
        .map_err(|error| format!("{error}\ninstall wordnet-base, or name WordNet's folder"))?;
    println!("{} synsets", synsets.len());
    for layout in [Layout::Unpacked, Layout::Packed] {
        let wordnet = WordNet::new(&synsets, layout)?;
        let start = Instant::now();
        let pairs = wordnet.ancestor_pairs();
        let (time, stats) = (start.elapsed(), wordnet.graph.stats());
        println!(
            "{layout:>8}: {pairs} (noun, ancestor) pairs in {time:.1?}; {} triples in {} bytes, names included",
            stats.triples, stats.bytes
        );
    }
    Ok(())
}

fn main() -> ExitCode {
    run().map_or_else(
        |error| {
            eprintln!("error: {error}");
            ExitCode::FAILURE
        },
        |()| ExitCode::SUCCESS,
    )
}

#[test]
#[ignore = "needs Debian's wordnet-base"]
fn both_layouts_find_every_ancestor() -> Result<(), Box<dyn Error>> {
    let synsets = data::read(data::DEBIAN_FOLDER.as_ref())?;
    assert_eq!(synsets.len(), 117_659);
    for layout in [Layout::Unpacked, Layout::Packed] {
        assert_eq!(WordNet::new(&synsets, layout)?.ancestor_pairs(), 743_241);
    }
    Ok(())
}
