//! Loading a saved graph, beside inserting the same triples from an array: `cargo bench -p girl-benches --bench load`.

use cpu_time::ProcessTime;
use girl::{Graph, Layout, Result, Value};

const TRIPLES: usize = 10_000_000;
const ROUNDS: usize = 3;

fn main() -> std::result::Result<(), Box<dyn std::error::Error>> {
    let folder = tempfile::tempdir()?;
    let path = folder.path().join("graph.girs");
    println!(
        "| Graph | Layout | Insert | Save | Load | Load's speed | File |\n|---|---|---:|---:|---:|---:|---:|"
    );
    for (shape, nodes, links) in [("short lists", 2_000_000, 16), ("lists of 10", 250_000, 4)] {
        let mut random = fastrand::Rng::with_seed(1973);
        let triples: Vec<_> = (0..TRIPLES)
            .map(|_| [nodes, links, nodes].map(|count| random.u32(0..count)))
            .collect();
        for layout in [Layout::Unpacked, Layout::Packed] {
            let mut best = [f64::INFINITY; 3];
            for round in 0..ROUNDS {
                let (inserted, insert) = timed(|| inserted(layout, nodes, &triples));
                let inserted = inserted?;
                let _ = std::fs::remove_file(&path);
                let (saved, save) = timed(|| inserted.save(&path));
                let (loaded, load) = timed(|| Graph::load(&path));
                saved?;
                let loaded = loaded?;
                assert!(round > 0 || loaded.triples().eq(inserted.triples()));
                for (best, time) in best.iter_mut().zip([insert, save, load]) {
                    *best = best.min(time);
                }
            }
            let ([insert, save, load], bytes) = (best, std::fs::metadata(&path)?.len());
            println!(
                "| {shape} | {layout} | {insert:.2} s | {save:.2} s | {load:.2} s | {:.1}× | {} MB |",
                insert / load,
                bytes / 1_000_000
            );
        }
    }
    Ok(())
}

/// The result of `work` and its seconds of CPU time, which leave out the disk and other programs.
fn timed<T>(work: impl FnOnce() -> T) -> (T, f64) {
    let start = ProcessTime::now();
    let result = std::hint::black_box(work());
    (result, start.elapsed().as_secs_f64())
}

/// The nodes are nameless, so that inserting pays for no look-up of names.
fn inserted(layout: Layout, nodes: u32, triples: &[[u32; 3]]) -> Result<Graph> {
    let mut graph = Graph::with_layout(layout);
    for _ in 0..nodes {
        graph.new_node()?;
    }
    for triple in triples {
        let [source, link, sink] = triple
            .map(|index| Value::from(girl::Node::from_number(index + 1).expect("it is not 0")));
        graph.append(source, link, sink)?;
    }
    Ok(graph)
}
